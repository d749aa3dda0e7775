import csv
import io
import json

import pytest

import longboot
from tests.helpers import call_cli
from tests.plugin.conftest import registry_as_it_was  # noqa: F401

PLUGIN = """
import numpy as np
from longboot import plugin

@plugin.statistic(null="short_memory", critical_values={0.05: 1.358})
def cusum(x):
    return np.abs(np.cumsum(x - x.mean())).max() / (x.std() * np.sqrt(x.size))
"""


@pytest.fixture
def analyze(tmp_path):
    (tmp_path / "mine.py").write_text(PLUGIN)
    return lambda *more: call_cli("analyze", "nile", "--plugin", tmp_path / "mine.py", *more)


def test_alone_it_prints_its_own_test_in_plain_words(analyze, tmp_path):
    done = analyze("--statistic=cusum", "--plot", tmp_path / "nile.png")
    assert "Test of short memory around a constant mean" in done.stdout
    assert "a 5% test rejects above 1.358" in done.stdout
    assert "The data reject this null hypothesis" in done.stdout
    assert "Memory, d" not in done.stdout
    assert "Warning" not in done.stdout
    assert (tmp_path / "nile.png").stat().st_size


def test_the_value_is_the_estimate_and_the_decision_has_a_column(analyze):
    (row,) = csv.DictReader(io.StringIO(analyze("--statistic=cusum", "--format=csv").stdout))
    (entry,) = json.loads(analyze("--statistic=cusum", "--format=json").stdout)["results"]
    assert float(row["estimate"]) == entry["estimate"] > entry["critical_upper"] == 1.358
    assert (entry["statistic"], entry["p_value"], entry["rejection"]) == ("cusum", None, 1)


def test_without_a_statistic_its_columns_are_absent(analyze):
    header = analyze("--estimator=gph", "--inference=asymptotic_test", "--format=csv").stdout
    assert not {"statistic", "rejection"} & set(header.splitlines()[0].split(","))


def test_it_is_crossed_with_the_inferences_beside_an_estimator(analyze):
    tests = ["--inference=asymptotic_test", "--inference=bootstrap_test", "--bootstrap=sieve"]
    done = analyze("--statistic=cusum", "--estimator=gph", *tests, "--format=json")
    rows = json.loads(done.stdout)["results"]
    assert [row["estimator"] or row["statistic"] for row in rows] == ["gph"] * 2 + ["cusum"] * 2


def test_a_calibration_tries_only_the_estimators(analyze, tmp_path):
    arguments = ["--statistic=cusum", "--calibrate", "--out", tmp_path / "study"]
    assert "add an --estimator" in analyze(*arguments).stderr
    done = analyze(*arguments, "--estimator=gph")
    assert "cusum" in done.stdout
    assert "cusum" not in done.stdout.partition("Calibration")[2] != ""


@pytest.mark.parametrize(
    ("argument", "fix"), [("--estimator=cusum", "--statistic"), ("--statistic=gph", "--estimator")]
)
def test_a_kind_under_the_wrong_flag_is_sent_to_the_right_one(analyze, argument, fix):
    done = analyze(argument)
    assert done.returncode == 2
    assert f"give it as {fix}" in done.stderr


def test_a_broken_claim_is_named_once():
    walk = longboot.simulate("arfima", 500, d=0.7, start="zero")
    with pytest.warns(longboot.LongbootWarning):
        warnings = longboot.test(walk, "mean_change").warnings
    assert sum("mean_change is valid for" in warning for warning in warnings) == 1


def test_an_untabled_trim_is_named_as_the_cause():
    noise = longboot.simulate("arfima", 500, d=0.2)
    assert "only for a trim of 0.02 or 0.05" in str(longboot.test(noise, "qu", trim=0.1))
    with pytest.raises(longboot.InputError, match="only for a trim of"):
        longboot.test(noise, "qu", inference="asymptotic_test", trim=0.1)


def test_a_class_whose_null_holds_fails_is_named(tmp_path):
    plugin = tmp_path / "broken.py"
    plugin.write_text(
        "from longboot import plugin\n"
        "class Broken(plugin.Statistic):\n"
        "    kind = 'broken_null'\n"
        "    def compute(self, sample):\n"
        "        return sample.mean\n"
        "    def null_holds(self, truth, n):\n"
        "        return truth.hurst == 0.5\n"
    )
    config = {"plugins": [str(plugin)], "replications": 2, "resamples": 19, "n": 32}
    config |= {"dgp": "arfima", "statistic": "broken_null", "bootstrap": "iid"}
    with pytest.raises(longboot.InputError, match=r"broken_null failed to tell.*hurst"):
        longboot.run(config | {"inference": "bootstrap_test"}, tmp_path / "out")
