"""The command and `longboot.run` are one run, with the same options and errors."""

import errno
from pathlib import Path

import pytest

import longboot
from longboot.config.loading import load_config
from longboot.execution.run import run_study
from longboot.execution.store import Store
from longboot.files import user_path
from longboot.flags import options_as_flags
from tests import helpers


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """An empty working folder, beside a home folder with a config."""
    monkeypatch.setattr("longboot.execution.workers.LocalWorkers", helpers.InProcessWorkers)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    return helpers.write_config(tmp_path / "home").parent


def command(*arguments):
    done = helpers.call_cli(*arguments)
    assert done.returncode == 0, done.stderr
    return done


def summary(folder):
    return Path(folder, "summary.csv").read_bytes()


@pytest.mark.parametrize(
    "only", [["d=0.1", "m=6"], {"d": 0.1, "m": [6]}, (text for text in ["d=0.1", "m=6"])]
)
def test_only_selects_the_same_cells_as_the_command(only):
    command("run", "~/study.yaml", "--out=command", "--only=d=0.1", "--only=m=6")
    assert set(longboot.run("~/study.yaml", "python", only=only)["dgp_d"]) == {0.1}
    assert summary("python") == summary("command")


def test_shards_run_from_python_merge_to_the_whole_study(home):
    for shard in ("1/2", "2/2"):
        with pytest.warns(longboot.LongbootWarning, match=f"only shard {shard}"):
            assert set(longboot.run("~/study.yaml", shard=shard)["replications"]) == {10}
    command("merge", "results/small-shards", "--out=~/merged")
    longboot.run("~/study.yaml", "whole")
    assert summary(home / "merged") == summary("whole")


def test_prune_deletes_the_records_of_another_seed():
    plan = helpers.study().plan
    longboot.run("~/study.yaml", "out", seed=5)
    longboot.run("~/study.yaml", "out")
    assert Store(Path("out/records")).unused(plan) == 240
    longboot.run("~/study.yaml", "out", prune=True)
    assert Store(Path("out/records")).unused(plan) == 0


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"only": "d=0.7"}, "no cell has dgp_d=0.7"),
        ({"only": 3}, "write KEY=VALUE"),
        ({"shard": (1, 2)}, "is not I/N"),
        ({"scheduler": "no address"}, "is not tcp://HOST:PORT"),
        ({"scheduler": "no address", "workers": 2}, "give one of them"),
        ({"prune": "no"}, "expected True or False"),
        ({"config": 3}, "expected a file"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_written(keywords, message):
    with pytest.raises(longboot.InputError, match=message):
        longboot.run(**{"config": "~/study.yaml"} | keywords)
    assert not list(Path().iterdir())


def test_a_tilde_is_the_home_folder(home):
    longboot.run("~/study.yaml", "~/python")
    command("run", "~/study.yaml", "--out=~/command")
    assert "already" in command("run", "~/study.yaml", "--out=~/python", "--dry-run").stdout
    assert summary(home / "python") == summary(home / "command")
    assert longboot.load("~/python").equals(longboot.load(home / "python"))
    assert not list(Path().iterdir())


def test_without_a_home_folder_a_tilde_is_refused(monkeypatch):
    monkeypatch.setattr("os.path.expanduser", lambda path: path)
    assert user_path("~draft.yaml") == Path("~draft.yaml")
    with pytest.raises(longboot.InputError, match="home folder"):
        user_path("~/out")


@pytest.mark.parametrize("step", ["mkdir", "write_bytes"])
@pytest.mark.parametrize(
    ("fault", "advice"),
    [(MemoryError(), "memory ran out"), (OSError(errno.ENOSPC, "No space"), "free some space")],
)
def test_a_fault_of_the_machine_is_a_run_error_for_every_caller(monkeypatch, step, fault, advice):
    def fail(*_, **__):
        raise fault

    helpers.write_config(user_path("~"), resamples=39)  # With fewer, the run would also warn.
    command("run", "~/study.yaml", "--out=shard", "--shard=1/1")
    monkeypatch.setattr(Path, step, fail)
    with pytest.raises(longboot.RunError, match=advice) as raised:
        longboot.run("~/study.yaml", "python")
    for arguments in (["run", "~/study.yaml"], ["merge", "shard"]):
        done = helpers.call_cli(*arguments, "--out", arguments[0])
        assert (done.returncode, done.stderr) == (
            1,
            f"error: {options_as_flags(str(raised.value))}\n",
        )


def test_a_quiet_run_writes_its_extra_files_and_no_report(home, capsys, recwarn):
    config = load_config(helpers.write_config(home, bootstrap=None, inference=None))
    assert config.warnings
    run = run_study(config, Path("out"), extra_files={"about.txt": "text"}, quiet=True)
    assert run.folder.read_manifest()["complete"]
    assert Path("out/about.txt").read_text(encoding="utf-8") == "text"
    assert "Finished" not in capsys.readouterr().err
    assert not recwarn.list


def test_the_command_looks_for_missing_records_once(monkeypatch):
    calls, missing = [], Store.missing
    monkeypatch.setattr(Store, "missing", lambda *given: calls.append(given) or missing(*given))
    command("run", "~/study.yaml")
    assert len(calls) == 1


def test_the_command_does_not_import_pandas():
    done = helpers.run_cli(
        "run", "~/study.yaml", "--workers=1", env={"PYTHONPROFILEIMPORTTIME": "1"}
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "pyarrow" in imported and "pandas" not in imported
