import shlex
from concurrent.futures import BrokenExecutor, Future

import numpy as np
import pytest

from longboot.components.base import REGISTRY
from longboot.errors import RunError
from longboot.execution.folder import StudyFolder
from longboot.sample import Observed
from tests import helpers

SOUND = {"kind": "local_whittle", "m": 6}
STUDY = {
    "dgp": {"kind": "arfima", "d": 0.3},
    "estimator": [SOUND, SOUND | {"m": 12}],
    "inference": "basic",
}


def spoil(patch, on_series, fault):
    """Make m=12 fail where the first ordinate is over 10 times the second. No fault means NaN."""
    whittle = REGISTRY["estimator"]["local_whittle"]
    sound = whittle.estimate

    def spoilt_estimate(self, sample):
        estimates = sound(self, sample)
        if self.m != 12 or isinstance(sample, Observed) != on_series:
            return estimates
        hit = is_steep(sample)
        if fault and hit.any():
            raise fault
        return np.where(hit, np.nan, estimates)

    patch.setattr(whittle, "estimate", spoilt_estimate)


def is_steep(sample):
    power = sample.periodogram(2)
    return power[:, 0] > 10 * power[:, 1]


def run(home, *options, **changes):
    return helpers.call_cli(
        "run", helpers.write_config(home, **STUDY | changes), "--out", home / "out", *options
    )


@pytest.mark.parametrize("on_series", [True, False])
@pytest.mark.parametrize("fault", [ZeroDivisionError("too steep"), None])
def test_a_method_fails_alone_and_can_be_replayed(tmp_path, monkeypatch, on_series, fault):
    sound = helpers.run(tmp_path / "sound", **STUDY)
    spoil(monkeypatch, on_series, fault)
    done, out = run(tmp_path, "--workers", 7), StudyFolder(tmp_path / "out")
    assert done.returncode == 0
    assert helpers.rows(out, estimator_m=6) == helpers.rows(sound, estimator_m=6)
    assert out.summary.read_bytes() == helpers.run(tmp_path / "uncut", **STUDY).summary.read_bytes()

    (bias,), (coverage,) = (
        helpers.rows(out, estimator_m=12, metric=name) for name in ("bias", "coverage")
    )
    (design,) = helpers.study(**STUDY).designs.values()
    assert int(bias["failures"]) == (
        is_steep(Observed(design.first_series(20))).sum() if on_series else 0
    )
    assert 0 < int(coverage["failures"]) == 20 - int(coverage["replications"]) < 20
    assert f"{int(bias['failures']) + int(coverage['failures'])} replications failed" in done.stderr
    assert ("ZeroDivisionError: too steep" if fault else "local_whittle gave") in done.stderr

    (command,) = (line for line in done.stderr.splitlines() if "--replay" in line)
    replayed = helpers.call_cli(*shlex.split(command)[1:])
    assert replayed.returncode == 1 and "Traceback" in replayed.stderr
    assert ("in spoilt_estimate" if fault else "local_whittle gave") in replayed.stderr
    assert "80 of 80 records" in run(tmp_path).stderr


def test_a_study_with_no_result_exits_1(tmp_path, monkeypatch):
    monkeypatch.setattr(REGISTRY["dgp"]["arfima"], "draw", lambda *_: 1 / 0)
    done = run(
        tmp_path, estimator={"kind": "local_whittle", "m": [8, "n/4"]}
    )  # two cells, one method
    assert done.returncode == 1
    assert (
        "the DGP failed: ZeroDivisionError" in done.stderr
        and "every replication failed" in done.stderr
    )


def test_replay_refuses_an_unknown_address(tmp_path):
    refused = run(tmp_path, "--replay", "a:b:1")
    assert refused.returncode == 2 and "names no replication" in refused.stderr


def test_a_job_that_kills_every_worker_is_given_up(tmp_path):
    class Dying(helpers.InProcessWorkers):
        def submit(self, *_):
            future = Future()
            future.set_exception(BrokenExecutor())
            return future

    with pytest.raises(RunError, match="lost 4 workers in a row"):
        helpers.run(tmp_path, workers=Dying())
