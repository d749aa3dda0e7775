"""A fault of the machine stops the work, wherever it is raised. Any other exception is recorded."""

import errno
import importlib
import sqlite3
import sys

import filelock
import numba
import numpy as np
import pytest

import longboot
from longboot.components.base import REGISTRY
from longboot.errors import RunError
from longboot.faults import Attempt
from tests import helpers

STUDY = {
    "dgp": {"kind": "arfima", "d": 0.3},
    "estimator": {"kind": "local_whittle", "m": 6},
    "bootstrap": {"kind": "sieve", "prefilter": "gph"},
    "inference": ["asymptotic", "basic"],
}
IN_A_METHOD = [
    ("estimator", "local_whittle", "estimate"),
    ("estimator", "local_whittle", "standard_error"),
    ("estimator", "local_whittle", "frozen"),
    ("estimator", "gph", "estimate"),
    ("bootstrap", "sieve", "fit"),
    ("inference", "basic", "infer"),
]


def lack_a_module(*_):
    try:
        import no_such_module  # noqa: F401
    except ImportError:
        raise ValueError("no estimate") from None


def failure_of(work):
    with Attempt() as attempt:
        work()
    return attempt.failure


def throw(error):
    raise error


@pytest.mark.parametrize(("slot", "kind", "name"), [*IN_A_METHOD, ("dgp", "arfima", "draw")])
def test_a_fault_stops_the_run_and_is_not_stored(tmp_path, monkeypatch, slot, kind, name):
    command = ["run", helpers.write_config(tmp_path, **STUDY), "--out", tmp_path / "out"]
    with monkeypatch.context() as patch:
        patch.setattr(REGISTRY[slot][kind], name, lack_a_module)
        stopped = helpers.call_cli(*command)
    assert stopped.returncode == 1 and stopped.stderr.count("again to resume") == 1
    assert "No module named 'no_such_module'" in stopped.stderr
    resumed = helpers.call_cli(*command)
    assert resumed.returncode == 0 and "failed" not in resumed.stderr


@pytest.mark.parametrize(("slot", "kind", "name"), IN_A_METHOD)
def test_a_fault_stops_the_analysis_of_one_series(monkeypatch, slot, kind, name):
    x = longboot.simulate("arfima", 100, d=0.3)
    monkeypatch.setattr(REGISTRY[slot][kind], name, lack_a_module)
    with pytest.raises(RunError, match="no_such_module"):
        longboot.infer(x, "local_whittle", bootstrap="sieve:prefilter=gph", inference="basic")


@pytest.mark.parametrize(
    ("work", "message"),
    [(lack_a_module, "no_such_module"), (lambda *_: 1 / 0, "true value cannot be computed")],
)
def test_a_true_value_that_cannot_be_had_stops_the_run(tmp_path, monkeypatch, work, message):
    monkeypatch.setattr(REGISTRY["estimator"]["local_whittle"], "true_value", work)
    with pytest.raises(RunError, match=message):
        helpers.run(tmp_path, **helpers.PLAIN)


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (MemoryError(), "memory ran out"),
        (OSError(errno.ENOSPC, "No space left on device"), "free some space"),
        (FileNotFoundError(errno.ENOENT, "No such file", "weights.csv"), "weights.csv: No such"),
        (filelock.Timeout("the.lock"), "the.lock"),
        (sqlite3.OperationalError("database is locked"), "a lock cannot be taken"),
        (RuntimeError("can't start new thread"), "no more threads"),
        (ExceptionGroup("several", [ValueError(), MemoryError()]), "memory ran out"),
        (RunError("the kernels cannot be compiled"), "the kernels cannot be compiled"),
    ],
)
def test_each_fault_is_put_in_words_even_inside_another_exception(fault, message):
    wrapper = ValueError("no estimate")
    wrapper.__cause__ = fault
    for error in (fault, wrapper):
        with pytest.raises(RunError, match=message):
            failure_of(lambda error=error: throw(error))


def test_a_plugins_damaged_numba_cache_is_a_fault_but_an_error_in_its_kernel_is_not(
    tmp_path, monkeypatch
):
    source = "import numba\n\n@numba.njit(cache=True)\ndef inverse(x):\n    return 1 / x\n"
    (tmp_path / "own_kernel.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    module = importlib.import_module("own_kernel")
    assert failure_of(lambda: module.inverse(0)).startswith("ZeroDivisionError")
    (code,) = tmp_path.rglob("*.nbc")
    code.write_bytes(b"")
    with pytest.raises(RunError, match="Numba cannot use its cache"):
        failure_of(lambda: importlib.reload(module).inverse(1))


def test_what_the_caller_is_handling_is_no_part_of_a_failure():
    try:
        raise FileNotFoundError("no saved results, so compute them")
    except OSError:
        assert failure_of(lambda: 1 / 0) == "ZeroDivisionError: division by zero"


def test_any_exception_can_be_described():
    class MuteError(Exception):
        def __str__(self):
            return self.missing

    assert failure_of(lambda: throw(MuteError())) == "MuteError:"
    assert failure_of(lambda: throw(ValueError("\udcff"))) == r"ValueError: \udcff"


def test_sys_exit_fails_a_replication_and_ctrl_c_stops_the_run(tmp_path, monkeypatch):
    kind = REGISTRY["estimator"]["local_whittle"]

    def exit_on_a_rise(self, sample):
        rises = sample.values[:, 0] < sample.values[:, 1]
        return sys.exit(0) if rises.any() else np.zeros(sample.count)

    config = helpers.write_config(tmp_path, **helpers.PLAIN)
    monkeypatch.setattr(kind, "estimate", exit_on_a_rise)
    done = helpers.call_cli("run", config, "--out", tmp_path / "out")
    assert done.returncode == 0 and "SystemExit: 0" in done.stderr
    address = done.stderr.split("--replay ")[1].split()[0]
    replayed = helpers.call_cli("run", config, "--replay", address)
    assert replayed.returncode == 1 and "in exit_on_a_rise" in replayed.stderr

    monkeypatch.setattr(kind, "estimate", lambda *_: throw(KeyboardInterrupt()))
    assert helpers.call_cli("run", config, "--out", tmp_path / "other").returncode == 130
