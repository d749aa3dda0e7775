import numpy as np
import pytest

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.numerics.models import Model
from longboot.sample import Observed
from tests.helpers import PLAIN, rows, run

N = 64
WHITTLE = {"kind": "local_whittle", "m": 12}
NORMALISED = {"kind": "normalised_mean", "memory": WHITTLE}


def z(row, expected):
    return abs(float(row["value"]) - expected) / float(row["mcse"])


def test_both_forms_are_unbiased_with_the_sd_of_a_random_walks_mean(tmp_path):
    dgp = {"kind": "arfima", "d": 1, "start": "zero", "mean": 50, "slope": 2}
    out = run(tmp_path, **PLAIN, n=N, replications=2000, dgp=dgp, estimator=["mean", "normalised_mean"])
    sd = np.sqrt((N + 1) * (2 * N + 1) / (6 * N))
    for estimator, scale in [("mean", 1), ("normalised_mean", N**-0.5)]:
        assert z(*rows(out, estimator=estimator, metric="bias"), 0) < 4
        assert z(*rows(out, estimator=estimator, metric="sd"), scale * sd) < 4


def test_resamples_are_scaled_by_the_d_of_their_series():
    rng, truth = np.random.default_rng(1), Model(d=0, mean=7)
    series = Observed(7 + rng.standard_normal(N), truth)
    estimator = build(Estimator, NORMALISED, N)
    resamples = build(Bootstrap, {"kind": "moving_block", "block": 4}, N).fit(series).draw(30, rng)
    resamples.truth = truth
    scale = N ** (0.5 - build(Estimator, WHITTLE, N)(series)[0])
    assert estimator(series)[0] == pytest.approx(scale * (series.values.mean() - 7))
    expected = scale * (resamples.values.mean(axis=1) - series.values.mean())
    assert estimator.frozen(series)(resamples) - estimator(series) == pytest.approx(expected, abs=1e-5)


def test_an_interval_covers_either_form_on_the_same_series(tmp_path):
    out = run(
        tmp_path,
        n=N,
        replications=200,
        resamples=99,
        dgp={"kind": "arfima", "d": 0.3, "start": "zero", "mean": -20},
        estimator=["mean", NORMALISED],
        bootstrap={"kind": "iid", "prefilter": "true_d"},
        inference={"kind": "basic", "level": 0.9},
    )
    plain, normalised = rows(out, metric="coverage")
    assert plain["value"] == normalised["value"]
    assert z(plain, 0.9) < 3


def test_only_the_normalised_form_needs_the_truth():
    series = Observed(np.arange(N) % 4)
    assert build(Estimator, "mean", N)(series) == [1.5]
    with pytest.raises(ValueError, match=r"needs the true mean.*use mean"):
        build(Estimator, NORMALISED, N)(series)
