import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from scipy import linalg, optimize

import longboot
from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.numerics.exact_likelihood import likelihood
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed

KNOWN = {"kind": "exact_ml", "mean": 5}
COEFFICIENTS = st.lists(st.floats(-0.45, 0.45).map(lambda c: round(c, 3)), max_size=2)


def dense(x, d, ar, ma):
    """The innovation variance and the log determinant over n, from the whole covariance matrix."""
    covariance = linalg.toeplitz(
        ArfimaModel(d=d, ar=tuple(ar), ma=tuple(ma)).autocovariances(x.size - 1)
    )
    return x @ np.linalg.solve(covariance, x) / x.size, np.linalg.slogdet(covariance)[1] / x.size


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.integers(9, 70), st.floats(-0.99, 0.499), COEFFICIENTS, COEFFICIENTS)
@example(50, 0.45, [0.995], [-0.9])
@example(50, 0.3, [1.6, -0.98], [0.995])
@example(50, 0.0, [1.8, -0.81], [])
def test_the_likelihood_is_that_of_the_dense_matrix(n, d, ar, ma):
    x = np.random.default_rng(n).standard_normal((1, n))
    found = likelihood(x, -0.99, 0.499, 1e-12).terms(
        np.arange(1), np.array([[d, *ar, *ma]], float), len(ar)
    )
    assert np.ravel(found) == pytest.approx(dense(x[0], d, ar, ma), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize(("p", "q"), [(0, 0), (1, 0), (1, 1)])
def test_the_fit_is_the_peak_of_the_dense_likelihood_with_the_mean_removed(p, q):
    n, truth = 120, {"d": 0.2, "ar": -0.5 * p, "ma": -0.4 * q}
    x = build(Dgp, {"kind": "arfima", "mean": 100, "sigma": 3, **truth}, n).draw(
        n, 1, np.random.default_rng(1)
    )[0]

    def deviance(point):
        variance, log_determinant = dense(x - x.mean(), point[0], point[1 : 1 + p], point[1 + p :])
        return n * (np.log(variance) + log_determinant)

    start = [value for value in truth.values() if value]
    peak = optimize.minimize(
        deviance, start, bounds=[(-0.5, 0.499)] + [(-0.99, 0.99)] * (p + q), tol=1e-12
    )
    fit = build(Estimator, {"kind": "exact_ml", "p": p, "q": q}, n).fit(Observed(x))
    assert [fit.d[0], *fit.ar[0], *fit.ma[0]] == pytest.approx(peak.x, abs=1e-4)
    assert fit.deviance[0] == pytest.approx(peak.fun, abs=1e-6)


@pytest.mark.parametrize(("n", "p"), [(30_001, 0), (5_001, 1), (5_001, "bic")])
def test_a_long_series_is_refused_with_the_alternative(n, p):
    build(Estimator, {"kind": "exact_ml", "p": p}, n - 1)
    with pytest.raises(SettingsError, match=r"costs n\^2.*use whittle"):
        build(Estimator, {"kind": "exact_ml", "p": p}, n)


@pytest.mark.parametrize(("d", "error"), [(-0.4, 0), (0.4, 0), (-0.4, 0.3), (0, 5)])
def test_with_a_known_mean_the_fit_is_the_peak_of_the_dense_likelihood_around_it(d, error):
    x = longboot.simulate("arfima", 80, d=d, mean=7 + error, seed=1)

    def deviance(d):
        variance, log_determinant = dense(x - 7, d, [], [])
        return np.log(variance) + log_determinant

    found = build(Estimator, {"kind": "exact_ml", "mean": 7}, 80)(Observed(x))[0]
    assert deviance(found) <= min(map(deviance, np.linspace(-0.5, 0.4999, 200))) + 1e-8


def test_resamples_are_fitted_around_their_own_true_mean():
    x = longboot.simulate("arfima", 100, d=0.3, seed=1)
    draws = [
        longboot.bootstrap(x, f"exact_ml:mean={mean!r}", "sieve", resamples=20, seed=1).resampled
        for mean in (0, float(x.mean()))
    ]
    assert draws[0] == pytest.approx(draws[1])


def test_a_wrong_mean_is_diagnosed():
    series = Observed(longboot.simulate("arfima", 200, d=0.1, mean=5, seed=1))
    right, wrong = (build(Estimator, {"kind": "exact_ml", "mean": mean}, 200) for mean in (5, 0))
    assert not list(right.warnings_about(series))
    assert "check the setting 'mean'" in " ".join(wrong.warnings_about(series))


@pytest.mark.parametrize(
    ("estimator", "bootstrap"),
    [
        *(({"kind": kind, "memory": KNOWN}, "sieve") for kind in ("detrended", "mean")),
        (KNOWN, {"kind": "sieve", "centre": "none"}),
        ("gph", {"kind": "sieve", "centre": "trend", "prefilter": KNOWN}),
    ],
)
def test_a_known_mean_is_refused_where_the_series_would_not_have_it(estimator, bootstrap):
    x = longboot.simulate("arfima", 100, d=0.3, mean=5, seed=1)
    with pytest.raises(InputError, match="cannot use the known mean of exact_ml"):
        longboot.infer(x, estimator, bootstrap=bootstrap, inference="basic")


@pytest.mark.parametrize("orders", [{"p": "bic"}, {"q": "bic"}, {"p": "bic", "q": "bic"}])
def test_orders_beyond_the_length_of_the_series_change_nothing(orders):
    sample = Observed(np.random.default_rng(1).standard_normal((5, 8)))
    narrow, wide = (
        build(Estimator, {"kind": "exact_ml", "max_order": most, **orders}, 8).fit(sample)
        for most in (1, 10)
    )
    assert wide.deviance == pytest.approx(narrow.deviance)
