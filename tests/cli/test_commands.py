import os

import pytest

from longboot.components.base import REGISTRY
from longboot.execution.folder import StudyFolder
from tests import helpers


def test_only_gives_the_rows_of_the_whole_study(tmp_path):
    whole, part = helpers.run(tmp_path), StudyFolder(tmp_path / "part")
    done = helpers.call_cli("run", tmp_path / "study.yaml", "--out", part.path, "--only", "d=.30")
    assert done.returncode == 0
    assert helpers.rows(part) == helpers.rows(whole, dgp_d=0.3) != []


def test_flags_replace_the_configs_values(tmp_path):
    wanted = helpers.run(tmp_path / "a", replications=5, resamples=9, seed=7)
    flags = ["--replications", 5, "--resamples", 9, "--seed", 7]
    helpers.call_cli("run", helpers.write_config(tmp_path), "--out", tmp_path / "b", *flags)
    assert (tmp_path / "b/summary.csv").read_bytes() == wanted.summary.read_bytes()


def test_a_dry_run_shows_cells_rules_and_time_and_writes_nothing(tmp_path):
    done = helpers.call_cli(
        "run", helpers.write_config(tmp_path), "--out", tmp_path / "out", "--dry-run"
    )
    for words in ("2 designs, 12 cells", "n^0.65 = 9", "Estimated time"):
        assert words in done.stdout
    assert not (tmp_path / "out").exists()


def test_list_names_every_kind_and_study():
    words = helpers.call_cli("list").stdout.split()
    assert {"quickstart", "arfima", *REGISTRY["bootstrap"], *REGISTRY["inference"]} <= set(words)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("run quickstar", "did you mean 'quickstart'?"),
        ("run .", "cannot read"),
        ("run study.yaml --only d=0.5", "choose from 0.1, 0.3"),
        ("run study.yaml --only d", "write KEY=VALUE"),
        ("run study.yaml --only estimater=x", "did you mean 'estimator'?"),
        ("run study.yaml --replications 0", "use at least 1"),
        ("run study.yaml --workers 0", "--workers"),
        ("run study.yaml --out .", "not empty"),
        ("table .", "no study"),
        ("compare absent", "not a folder"),
        ("simulate --dgp arfima:d=[0,1] --n 9", "give one"),
        ("simulate --dgp arfima:ar=1 --n 9", "not stationary"),
        ("simulate --dgp arfima --n 1000000 --series 1000", "limit"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, monkeypatch, command, words):
    monkeypatch.chdir(tmp_path)
    config = helpers.write_config(tmp_path)
    done = helpers.call_cli(*command.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert list(tmp_path.iterdir()) == [config]


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt(), 130), (OSError(28, "No space left"), 1)]
)
def test_a_run_that_stops(tmp_path, monkeypatch, error, status):
    def stop(*arguments):
        raise error

    monkeypatch.setattr(helpers.InProcessWorkers, "submit", stop)
    assert (
        helpers.call_cli(
            "run", helpers.write_config(tmp_path), "--out", tmp_path / "out"
        ).returncode
        == status
    )


def test_a_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    done = helpers.run_cli("--version", stdout=writer, env={"PYTHONUNBUFFERED": ""})
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, "")


def test_a_missing_argument_is_named_without_a_traceback():
    done = helpers.call_cli("table")
    assert done.returncode == 2
    assert "Missing argument" in done.stderr
