import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pyelw import LW

import longboot
from tests import helpers

SCRIPT = """
import numpy as np
import longboot

@longboot.plugin.estimator(target="mean")
def median(x):
    return np.median(x)

config = {"n": np.array([32, 64]), "replications": 400, "dgp": "arfima", "estimator": [median, "mean"]}
table = longboot.run(config, workers=1).query("metric == 'sd' and n == 64").set_index("estimator")
print(table.value["mean"], table.mcse["mean"], table.value["median"])
"""


def test_estimate_takes_arrays_series_and_batches():
    x = longboot.simulate({"kind": "arfima", "d": np.float64(0.3)}, 200, series=3)
    assert np.array_equal(x[0], longboot.simulate("arfima:d=0.3", 200))
    peers = [LW().fit(row, m=20).d_hat_ for row in x]
    assert longboot.estimate(x, "local_whittle:m=20") == pytest.approx(peers, abs=1e-5)
    assert longboot.estimate(
        pd.Series(x[0], index=range(5, 205)), "local_whittle:m=20"
    ) == pytest.approx(peers[0], abs=1e-5)


def test_bootstrap_gives_what_analyze_gives(tmp_path):
    np.savetxt(tmp_path / "x.csv", x := longboot.simulate("arfima:d=0.3", 200))
    done = helpers.call_cli(
        "analyze", tmp_path / "x.csv", "--bootstrap=sieve:prefilter=local_whittle", "--format=json"
    )
    (row,), result = json.loads(done.stdout)["results"], longboot.bootstrap(x)
    assert result.interval() == (row["lower"], row["upper"])
    assert result.interval("percentile", 0.9) == tuple(np.sort(result.resampled)[[49, 949]])


@pytest.mark.parametrize(
    ("x", "estimator", "cause"),
    [
        ([1, 2, np.nan, 4, 5], "mean", r"x\[2\] is missing"),
        (np.ones(50), "gph", "constant"),
        (list("abcde"), "mean", "numbers only"),
        (np.arange(50), "gph:m=40", "does not fit n=50"),
        (np.arange(50), "true_d", "true process"),
    ],
)
def test_bad_input(x, estimator, cause):
    with pytest.raises(longboot.InputError, match=cause):
        longboot.estimate(x, estimator)


def test_a_script_with_no_main_guard_runs_its_own_function_in_workers(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    sd, mcse, sd_of_median = map(float, done.stdout.split())
    assert abs(sd - 1 / 8) < 3 * mcse < sd_of_median - sd
    pd.testing.assert_series_equal(
        longboot.load(tmp_path / "results").value,
        pd.read_csv(tmp_path / "results/study/summary.csv").value,
    )
