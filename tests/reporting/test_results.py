import json
import shutil
from pathlib import Path
from unittest import mock

import pandas as pd
import pytest

import longboot
from longboot.execution.folder import StudyFolder
from longboot.reporting.results import load_study
from tests import helpers

TESTS = Path(__file__).parents[1]
REFERENCE = TESTS.parent / "results" / "reference"
WITH_PLUGINS = TESTS / "released" / "v0_1_0" / "study"

pytestmark = pytest.mark.filterwarnings("error::longboot.LongbootWarning")


def copy(source, target, *, records):
    """A copy of a study as format 1 stores it, with or without its records."""
    shutil.copytree(source, target, ignore=None if records else shutil.ignore_patterns("records"))
    folder = StudyFolder(target)
    text = pd.read_csv(folder.summary, dtype=str, na_filter=False)
    text.drop(columns=["truth", "null_holds"], errors="ignore").to_csv(folder.summary, index=False)
    manifest = {k: v for k, v in folder.read_manifest().items() if "checksum" not in k}
    folder.manifest.write_text(json.dumps(manifest | {"format_version": 1}))
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.path.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def fresh(tmp_path_factory):
    noisy = {"kind": "added_noise", "signal": {"kind": "fgn", "d": -0.2}}
    lags = {"kind": "acf", "lag": [1, 2]}
    return helpers.run(
        tmp_path_factory.mktemp("fresh"),
        replications=4,
        n=[32, 48],
        dgp=[{"kind": "arfima", "d": [0, 0.3], "slope": [0, 0.1]}, noisy],
        estimator=[{"kind": "gph", "m": "n^0.5"}, "mean"],
        bootstrap="iid",
        inference=["basic", "bootstrap_test"],
        grids=[
            {},
            {"estimator": lags, "metrics": {"kind": "average", "of": "sd", "lags": [[1, 2]]}},
        ],
    )


def test_the_summary_is_typed(fresh):
    study = load_study(fresh)
    assert study.summary.dtypes.astype(str).to_dict().items() >= {
        ("value", "float64"),
        ("mcse", "float64"),
        ("truth", "float64"),
        ("replications", "int64"),
        ("failures", "int64"),
        ("null_holds", "boolean"),
    }
    assert set(study.summary["estimator_lag"]) == {"", "1", "2", "1 2"}
    assert set(study.summary["null_holds"].dropna()) == {True, False}


def test_an_unfinished_run_reads_as_a_finished_one(fresh, tmp_path):
    folder = copy(fresh.path, tmp_path / "study", records=True)
    folder.summary.unlink()
    pd.testing.assert_frame_equal(load_study(folder).summary, load_study(fresh).summary)


@pytest.mark.parametrize("records", [True, False])
def test_filled_columns_are_those_that_a_run_writes(fresh, tmp_path, records):
    folder = copy(fresh.path, tmp_path / "study", records=records)
    pd.testing.assert_frame_equal(load_study(folder).summary, load_study(fresh).summary)


@pytest.mark.parametrize("records", [True, False])
def test_format_1_opens_whole_and_is_left_as_it_is(tmp_path, records):
    folder = copy(TESTS / "stored" / "format-1", tmp_path / "study", records=records)
    before = contents(folder)
    summary = longboot.load(folder.path)
    pd.testing.assert_frame_equal(summary.iloc[:, :-2], pd.read_csv(folder.summary))
    assert summary["truth"].tolist() == summary["dgp_d"].tolist()
    assert summary["null_holds"].isna().all()
    assert contents(folder) == before


def test_a_committed_study_knows_its_sizes(tmp_path):
    folder = copy(REFERENCE / "maharaj1999", tmp_path / "study", records=False)
    tests = longboot.load(folder.path).query("metric == 'rejection'")
    assert tests["null_holds"].tolist() == (tests["dgp_d"] == tests["inference_h0"]).tolist()
    assert set(tests["null_holds"]) == {True, False}
    assert "*" in helpers.call_cli("table", folder.path, "--metric", "rejection").stdout


def test_without_records_only_a_plugins_cells_lack_their_truth(tmp_path):
    whole = load_study(StudyFolder(WITH_PLUGINS)).summary
    assert set(whole["metric"][whole["truth"].isna()]) == {"bias_average"}

    folder = copy(WITH_PLUGINS, tmp_path / "study", records=False)
    for name in folder.read_manifest()["config"]["plugins"]:
        (folder.path / name).write_text("raise SystemExit('a plugin was run')")
    with mock.patch("longboot.components.build.load_installed_plugins") as load_plugins:
        truth = load_study(folder).summary["truth"]
    load_plugins.assert_not_called()
    parts = whole.filter(regex="^(dgp|estimator)")
    is_own = parts.map(lambda label: label.startswith("own_")).any(axis="columns")
    assert 0 < is_own.sum() < len(whole)
    pd.testing.assert_series_equal(truth, whole["truth"].mask(is_own))


@pytest.mark.parametrize("config", [{}, {"n": 48, "dgp": "withdrawn", "estimator": "gph"}])
def test_truth_stays_missing_where_nothing_can_say(tmp_path, config):
    folder = copy(TESTS / "stored" / "format-1", tmp_path / "study", records=False)
    folder.manifest.write_text(json.dumps(folder.read_manifest() | {"config": config}))
    summary = load_study(folder).summary
    assert (len(summary), summary["truth"].count()) == (32, 0)


@pytest.mark.parametrize("command", ["table", "compare"])
def test_true_values_are_not_looked_for_where_no_star_needs_them(command):
    with mock.patch("longboot.execution.migrations._from_records") as look:
        assert helpers.call_cli(command, REFERENCE / "ko2008").returncode == 0
    look.assert_not_called()


@pytest.mark.parametrize("line", ["48,19,arfima", "1," * 200 + "1"])
def test_a_damaged_summary_is_refused(tmp_path, line):
    folder = copy(TESTS / "stored" / "format-1", tmp_path / "study", records=False)
    folder.summary.write_text(folder.summary.read_text(encoding="utf-8") + line)
    done = helpers.call_cli("table", folder.path)
    assert (done.returncode, "summary.csv is damaged" in done.stderr) == (2, True)


def test_load_expands_the_home_folder(fresh, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(fresh.path.parent))
    pd.testing.assert_frame_equal(longboot.load("~/out"), longboot.load(fresh.path))
