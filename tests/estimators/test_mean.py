import numpy as np
import pytest
from scipy import linalg

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.dgps import Dgp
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
    out = run(
        tmp_path, **PLAIN, n=N, replications=2000, dgp=dgp, estimator=["mean", "normalised_mean"]
    )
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
    assert estimator.frozen(series)(resamples) - estimator(series) == pytest.approx(
        expected, abs=1e-5
    )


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


@pytest.mark.parametrize("d", [0, 0.2, 0.4])
def test_the_default_interval_covers_at_least_as_often_as_it_claims(tmp_path, d):
    dgp = {"kind": "arfima", "d": d, "mean": 9}
    options = PLAIN | {"inference": "asymptotic"}
    [row] = rows(
        run(tmp_path, **options, n=200, replications=1000, dgp=dgp, estimator="mean"),
        metric="coverage",
    )
    assert float(row["value"]) > 0.95 or z(row, 0.95) < 3
    assert row["failures"] == "0"


@pytest.mark.parametrize("d", [-0.2, 0, 0.4])
def test_at_the_true_d_the_squared_standard_error_is_the_variance_of_the_mean(d):
    n, dgp = 1000, build(Dgp, {"kind": "arfima", "d": d, "sigma": 3}, 1000)
    sample = Observed(dgp.draw(n, 200, np.random.default_rng(1)), dgp.truth())
    squares = build(Estimator, {"kind": "mean", "memory": "true_d"}, n).standard_error(sample) ** 2
    exact = linalg.toeplitz(dgp.truth().autocovariances(n - 1)).mean()
    assert abs(squares.mean() - exact) < 4 * squares.std() / np.sqrt(squares.size)


def test_the_standard_error_is_infinite_just_where_d_is_a_half_or_more():
    sample = Observed(
        build(Dgp, {"kind": "arfima", "d": 0.5}, N).draw(N, 50, np.random.default_rng(1))
    )
    mean, no_mean = build(Estimator, "mean", N), build(Estimator, "local_whittle", N)(sample) >= 0.5
    assert 0 < no_mean.sum() < 50
    assert np.array_equal(np.isinf(mean.standard_error(sample)), no_mean)
    assert (mean.degrees_of_freedom(sample) >= 1).all()


@pytest.mark.parametrize("n", range(2, 9))
def test_a_very_short_series_has_a_standard_error(n):
    se = build(Estimator, "mean", n).standard_error(
        Observed(np.random.default_rng(1).standard_normal((20, n)))
    )
    assert (se > 0).all() and np.isinf(se).all() == (n < 5)
