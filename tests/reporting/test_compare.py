import math

import pytest

from longboot.config.published import PublishedValue
from longboot.files import read_csv
from longboot.study.comparison import Comparison, z_score
from tests import helpers

HEADER = "dgp_d,estimator_m,metric,table,value,replications,explanation\n"


def run_against(folder, lines, encoding="utf-8"):
    (folder / "paper.csv").write_text(lines, encoding)
    config = helpers.write_config(folder, published="paper.csv", **helpers.PLAIN)
    return helpers.call_cli("run", config, "--out", folder / "out")


def test_z_allows_for_both_studies_and_for_rounding():
    published = PublishedValue(2, (), "bias", "1", "0.10", 100, "", "")
    assert z_score(published, 0.16, 0.01, 400) == pytest.approx(
        0.06 / math.sqrt(0.01**2 + 0.02**2 + 0.01**2 / 12)
    )


def test_z_pools_a_proportion():
    published = PublishedValue(2, (), "coverage", "1", "0.900000", 100, "", "")
    assert z_score(published, 1, 0, 100) == pytest.approx(0.1 / math.sqrt(0.95 * 0.05 * 2 / 100))


@pytest.mark.parametrize(("differing", "passes"), [(5, True), (6, False)])
def test_chance_allows_a_few_misses(differing, passes):
    verdicts = ["differs"] * differing + ["agrees"] * (100 - differing) + ["explained"] * 50
    assert (
        Comparison([{"table": "1", "verdict": verdict} for verdict in verdicts]).passes() is passes
    )


@pytest.mark.parametrize(
    ("reason", "verdict", "status"), [("", "differs", 1), ("a misprint", "explained", 0)]
)
def test_verdicts_and_exit_status(tmp_path, reason, verdict, status):
    lines = f"{HEADER}0.10,6,bias,1,0.00,1e3,\n0.3,6,bias,1,5.00,1000,{reason}\n"
    assert run_against(tmp_path, lines).returncode == 0
    rows = read_csv(tmp_path / "out/comparison.csv")
    assert [(row["published"], row["verdict"]) for row in rows] == [
        ("0.00", "agrees"),
        ("5.00", verdict),
    ]
    done = helpers.call_cli("compare", tmp_path / "out")
    assert done.returncode == status
    assert "1 of 2 published values agree" in done.stdout


def test_a_spreadsheet_with_decimal_commas(tmp_path):
    run_against(tmp_path, HEADER.replace(",", ";") + "0,1;6;bias;1;0,01;1000;é\n", "cp1252")
    assert read_csv(tmp_path / "out/comparison.csv")[0]["published"] == "0.01"


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("0.2,6,bias,1,0.1,,", "no cell with dgp_d=0.2"),
        ("0.1,6,bais,1,0.1,,", "did you mean 'bias'?"),
        ("0.1,6,bias,1,n/a,,", "not a number"),
        ("0.1,6,bias,1,0.1,,one, two", "more fields"),
    ],
)
def test_bad_published_values_are_refused_before_the_run(tmp_path, line, words):
    done = run_against(tmp_path, HEADER + line)
    assert done.returncode == 2
    assert "line 2" in done.stderr
    assert words in done.stderr
    assert not (tmp_path / "out").exists()


def test_nothing_to_compare_with(tmp_path):
    done = helpers.call_cli("compare", helpers.run(tmp_path, **helpers.PLAIN).path)
    assert done.returncode == 2
    assert "published:" in done.stderr
