"""Ways to write a config, run a study and call the command line."""

import contextlib
import io
import os
import subprocess
import sys
import textwrap
from concurrent.futures import Future
from pathlib import Path
from unittest import mock

import yaml

from longboot import cli
from longboot.config.document import Problems, parse
from longboot.config.loading import load_config, read_config
from longboot.execution.run import run_study
from longboot.execution.workers import Workers
from longboot.files import read_csv
from longboot.study.expansion import expand

COMMAND = [sys.executable, "-m", "longboot"]
SMALL = {
    "name": "small",
    "replications": 20,
    "resamples": 19,
    "n": 32,
    "dgp": {"kind": "arfima", "d": [0.1, 0.3]},
    "estimator": {"kind": "local_whittle", "m": [6, "n^0.65"]},
    "bootstrap": {"kind": "local_periodogram", "k": 4},
    "inference": ["asymptotic", "basic"],
}
PLAIN = {"resamples": None, "bootstrap": None, "inference": None}
"""The changes that leave `SMALL` with estimators alone."""


class InProcessWorkers(Workers):
    """Does each job as it is submitted. More slots cut a study into more jobs."""

    def __init__(self, count=None):
        self._count = count or 1

    def slots(self):
        return self._count

    def submit(self, function, /, *arguments, **options):
        future = Future()
        try:
            future.set_result(function(*arguments, **options))
        except Exception as error:
            future.set_exception(error)
        return future


def config_text(text=None, **changes):
    """The given YAML, or else `SMALL` with some keys replaced. None removes a key."""
    if text is not None:
        return textwrap.dedent(text).lstrip("\n")
    return yaml.safe_dump(
        {k: v for k, v in (SMALL | changes).items() if v is not None}, sort_keys=False
    )


def write_config(folder, text=None, **changes):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "study.yaml"
    path.write_text(config_text(text, **changes), encoding="utf-8")
    return path


def study(text=None, **changes):
    """An expanded config that needs no file."""
    problems = Problems("study.yaml")
    return expand(
        read_config(parse(config_text(text, **changes), problems), problems, "study", Path(), {})
    )


def run(folder, text=None, *, workers=None, **changes):
    """Run a config in this process, and give its `StudyFolder`, which is `folder`/out."""
    config = load_config(write_config(folder, text, **changes))
    workers = workers or InProcessWorkers()
    return run_study(config, folder / "out", workers=workers, quiet=True).folder


def rows(folder, **wanted):
    """The rows of a `StudyFolder`'s summary that have the wanted values."""
    return [
        row for row in read_csv(folder.summary) if all(row[k] == str(v) for k, v in wanted.items())
    ]


def run_cli(*arguments, env=None, **options):
    """The command line in a real process. Use `call_cli` unless the process matters."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    options = pipes | {"encoding": "utf-8", "timeout": 300} | options
    return subprocess.run([*COMMAND, *map(str, arguments)], env=os.environ | (env or {}), **options)


def call_cli(*arguments, width=100):
    """The command line in this process, with in-process workers. The result is like `run_cli`'s."""
    argv, out, err, status = ["longboot", *map(str, arguments)], io.StringIO(), io.StringIO(), 0
    with (
        mock.patch.object(sys, "argv", argv),
        mock.patch.dict(os.environ, COLUMNS=str(width)),
        mock.patch("longboot.execution.workers.LocalWorkers", InProcessWorkers),
        contextlib.redirect_stdout(out),
        contextlib.redirect_stderr(err),
    ):
        try:
            cli.main()
        except SystemExit as stop:
            status = stop.code or 0
    return subprocess.CompletedProcess(argv, status, out.getvalue(), err.getvalue())
