import io

import numpy as np
import pytest

from longboot.estimators.local_whittle import LocalWhittle
from longboot.sample import Observed
from tests import helpers

CONFIG = {
    "replications": 70,  # more than one block of series
    "bootstrap": [helpers.SMALL["bootstrap"], {"kind": "sieve", "prefilter": "local_whittle"}],
}


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    return helpers.run(tmp_path_factory.mktemp("whole"), **CONFIG)


@pytest.mark.parametrize("slots", [3, 11])
def test_cutting_jobs_changes_no_byte(whole, tmp_path, slots):
    cut = helpers.run(tmp_path, workers=helpers.InProcessWorkers(slots), **CONFIG)
    assert len(list(cut.records.glob("*.parquet"))) >= slots
    assert cut.summary.read_bytes() == whole.summary.read_bytes()


def test_raising_the_replications_changes_no_byte(whole, tmp_path):
    for replications in (1, 63, 65, 70):
        grown = helpers.run(tmp_path, **CONFIG | {"replications": replications})
    assert grown.summary.read_bytes() == whole.summary.read_bytes()


def test_two_worker_processes_change_no_byte(whole, tmp_path):
    done = helpers.run_cli(
        "run", helpers.write_config(tmp_path, **CONFIG), "--workers", 2, cwd=tmp_path
    )
    assert (done.returncode, done.stdout) == (0, ""), done.stderr
    assert (tmp_path / "results/small/summary.csv").read_bytes() == whole.summary.read_bytes()


def test_reordering_changes_no_byte(whole, tmp_path):
    reordered = {
        "dgp": {"d": [0.3, 0.1], "kind": "arfima"},
        "estimator": {"m": ["n^0.65", 6], "kind": "local_whittle"},
        "bootstrap": CONFIG["bootstrap"][::-1],
        "inference": ["basic", "asymptotic"],
    }
    assert (
        helpers.run(tmp_path, **CONFIG | reordered).summary.read_bytes()
        == whole.summary.read_bytes()
    )


def test_the_seed_matters(whole, tmp_path):
    other = helpers.run(tmp_path, seed=2, **CONFIG | helpers.PLAIN)
    assert (
        helpers.rows(other, metric="bias")[0]["value"]
        != helpers.rows(whole, metric="bias")[0]["value"]
    )


@pytest.mark.parametrize(("written", "m"), [(6, 6), ("n^0.65", 9)])
def test_every_method_sees_the_series_that_simulate_prints(whole, written, m):
    printed = helpers.call_cli(
        "simulate", "--dgp", "arfima:d=0.3", "--n", 32, "--series", 70
    ).stdout
    series = np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1).T
    estimates = LocalWhittle.model_validate({"m": m}, context={"n": 32}).estimate(Observed(series))
    (row,) = helpers.rows(whole, dgp_d=0.3, estimator_m=written, metric="bias")
    assert float(row["value"]) == pytest.approx(estimates.mean() - 0.3, abs=1e-9)
