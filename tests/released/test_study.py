"""A study that release 0.1.0 stored, and the plugins that were written for it, keep working."""

import shutil

import pandas as pd
import pytest
import yaml

import longboot
from tests.helpers import call_cli
from tests.released.support import (
    ATOL,
    INPUTS,
    OUTPUTS,
    RTOL,
    STUDY,
    assert_same_ids,
    assert_same_rows,
    assert_same_values,
    read_json,
    read_rows,
)

PLUGIN_METRICS = "own_|gain_in_"


@pytest.fixture(scope="module")
def fresh(command, tmp_path_factory):
    """The folder of a new run of the stored study's config, and the run's standard error."""
    folder = shutil.copytree(INPUTS, tmp_path_factory.mktemp("fresh") / "work")
    return folder / "fresh", command(folder, "run study.yaml --out fresh").stderr


@pytest.fixture
def without_plugin(folder, monkeypatch):
    """The stored study, in a place where running its plugin would leave a trace."""
    trace = folder / "the plugin ran"
    for place in (folder, folder / "study"):
        (place / "methods.py").write_text(f"open({str(trace)!r}, 'w').close()\n", encoding="utf-8")
    monkeypatch.chdir(folder)
    yield folder / "study"
    assert not trace.exists()


def records(study):
    return {path.name: path.read_bytes() for path in (study / "records").iterdir()}


def assert_same_summary(found, stored):
    assert_same_rows(read_rows(found / "summary.csv"), read_rows(stored / "summary.csv"))


@pytest.mark.parametrize(
    ("name", "word"), [("table", "own_variance"), ("export", "own_spread"), ("compare", "released")]
)
def test_a_command_opens_it_without_the_plugin(name, word, without_plugin):
    result = call_cli(name, without_plugin)
    assert result.returncode == 0, result.stderr
    assert word in result.stdout


def test_load_opens_it_without_the_plugin(without_plugin):
    stored = pd.read_csv(STUDY / "summary.csv")
    found = longboot.load(without_plugin)[stored.columns]
    pd.testing.assert_frame_equal(found, stored, check_dtype=False, rtol=RTOL, atol=ATOL)


def test_its_records_give_its_summary_without_the_plugin(without_plugin):
    stored = longboot.load(without_plugin)
    stored = stored[~stored["metric"].str.contains(PLUGIN_METRICS)]
    (without_plugin / "summary.csv").unlink()
    columns = read_rows(STUDY / "summary.csv").columns
    found, stored = (
        read_rows(frame[columns].to_csv(index=False))
        for frame in (longboot.load(without_plugin), stored)
    )
    assert_same_rows(found, stored, among_others=True)


def test_a_fresh_run_has_the_same_ids(fresh):
    assert_same_ids(fresh[0] / "plan.json", STUDY / "plan.json")


@pytest.mark.parametrize("name", ["summary.csv", "comparison.csv"])
def test_a_fresh_run_has_the_same_numbers(name, fresh):
    stored = read_rows(STUDY / name).drop(columns="note", errors="ignore")
    assert_same_rows(read_rows(fresh[0] / name), stored)


def test_a_fresh_run_has_the_same_records(fresh, command, folder):
    stored = read_rows(command(folder, "export study").stdout)
    assert_same_rows(read_rows(command(fresh[0], "export .").stdout), stored)


def test_a_fresh_manifest_has_the_same_keys(fresh):
    found, stored = (read_json(study / "manifest.json") for study in (fresh[0], STUDY))
    assert found.keys() >= stored.keys()
    assert_same_values(found["config"], stored["config"])


def test_a_run_passes_on_the_warnings_of_the_plugin(fresh):
    assert "own_mean is rough in so short a series" in fresh[1]
    assert any("own_batched" in line and "0.25" in line for line in fresh[1].splitlines())


def test_running_it_again_computes_no_record(command, folder):
    command(folder, "run study.yaml --out study")
    assert records(folder / "study") == records(STUDY)
    assert_same_summary(folder / "study", STUDY)


def test_it_extends_to_what_a_fresh_run_gives(command, folder):
    config = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))
    config["replications"] += 2
    config["grids"][0]["inference"].append("percentile")
    config["grids"][1]["dgp"]["d"] = [0.1, 0.3]
    del config["published"]
    (folder / "larger.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    command(folder, "run larger.yaml --out study")
    command(folder, "run larger.yaml --out fresh")
    assert records(STUDY).items() < records(folder / "study").items()
    assert_same_summary(folder / "study", folder / "fresh")


def test_the_valid_range_of_a_subclass_gives_a_warning(command, folder):
    config = {"plugins": "methods.py", "n": 128, "replications": 2, "estimator": "own_mean"}
    config["dgp"] = {"kind": "arfima", "d": 0.3}
    (folder / "outside.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    assert "0.125" in command(folder, "run outside.yaml").stderr


@pytest.mark.parametrize(
    ("choices", "reason"),
    [
        ({"dgp": {"kind": "own_ar", "phi": 1}}, "own_ar is not stationary"),
        ({"estimator": "own_mean", "inference": "own_score"}, "own_score tests d alone"),
        ({"estimator": "mean", "inference": "own_score"}, "own_score tests d alone"),
        (
            {"estimator": "own_variance", "bootstrap": "own_ordinates", "inference": "basic"},
            "own_ordinates cannot serve the target variance",
        ),
        (
            {"estimator": "acf", "bootstrap": "own_draws", "inference": "own_limits"},
            "own_limits cannot serve the target acf",
        ),
        ({"estimator": "own_variance", "inference": "asymptotic"}, "own_variance"),
        ({"estimator": "own_plain", "inference": "own_score"}, "own_plain"),
        ({"estimator": {"kind": "own_slope", "m": 25}}, "estimator.m"),
    ],
)
def test_the_plugin_can_refuse_a_config(choices, reason, command, folder):
    config = {"plugins": "methods.py", "n": 48, "dgp": "arfima", "estimator": "gph"} | choices
    (folder / "refused.yaml").write_text(yaml.safe_dump(config), encoding="utf-8")
    assert reason in command(folder, "run refused.yaml", status=2).stderr


def test_a_copy_of_the_shipped_plugin_gives_the_same_study(command, folder):
    """Users copied this file, so what it imports from outside the public API must stay there."""
    command(folder, "run kapetanios.yaml --out new")
    assert_same_summary(folder / "new", OUTPUTS / "kapetanios")
    assert_same_ids(folder / "new" / "plan.json", OUTPUTS / "kapetanios" / "plan.json")
