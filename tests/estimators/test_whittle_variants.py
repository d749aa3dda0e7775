"""The polynomial, tapered, exact and two-step local Whittle estimators."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyelw import ELW, LW, TwoStepELW
from scipy import optimize, signal, special

from longboot.components.build import build, kinds_of
from longboot.estimators import Estimator
from longboot.sample import Observed

N, M = 200, 30
KINDS = ["local_polynomial_whittle", "tapered_local_whittle", "exact_local_whittle", "two_step_elw"]


def make(kind, n=N, **options):
    return build(kinds_of(Estimator)[kind], {"kind": kind, "m": M} | options, n)


def series(memories=(-0.3, 0.1, 0.4, 0.65, 0.9, 1.3), n=N, seed=1):
    rng, lags = np.random.default_rng(seed), np.arange(1, n)
    filters = [np.append(1, np.cumprod((lags - 1 + d) / lags)) for d in memories]
    return np.array(
        [signal.fftconvolve(weights, rng.standard_normal(n))[:n] for weights in filters]
    )


@pytest.mark.parametrize("degree", [0, 1, 2, 3])
@pytest.mark.parametrize("upper", [0.3, 2.2])
def test_polynomial_estimate_is_that_of_a_general_optimiser(degree, upper):
    sample, w = Observed(series()), np.arange(1, M + 1) / M
    x = np.column_stack([2 * np.log(w)] + [w ** (2 * k) for k in range(1, degree + 1)])
    x -= x.mean(axis=0)

    def objective(b, logs):
        return special.logsumexp(logs + x @ b), special.softmax(logs + x @ b) @ x

    search = {"jac": True, "bounds": [(-1, upper)] + [(None, None)] * degree, "tol": 1e-15}
    plain = [
        optimize.minimize(objective, np.zeros(degree + 1), (logs,), **search).x[0]
        for logs in np.log(sample.periodogram(M))
    ]
    estimator = make("local_polynomial_whittle", degree=degree, upper=upper)
    assert estimator(sample) == pytest.approx(plain, abs=1e-5)
    assert estimator.standard_error(sample) == pytest.approx(np.linalg.inv(x.T @ x)[0, 0] ** 0.5)


@pytest.mark.parametrize(("degree", "factor"), [(1, 2.25), (2, 3.52), (3, 4.79)])
def test_polynomial_variance_has_the_factors_of_andrews_and_sun(degree, factor):
    estimator = make("local_polynomial_whittle", degree=degree, se="asymptotic")
    assert 4 * M * estimator.standard_error(Observed(series())) ** 2 == pytest.approx(
        factor, abs=0.005
    )


@pytest.mark.parametrize(("m", "degree"), [(3, 1), (6, 4), (10, 2), (100, 1)])
def test_polynomial_search_converges_whatever_the_batch(m, degree):
    x, estimator = series([0.2, 1.5] * 150), make("local_polynomial_whittle", m=m, degree=degree)
    estimates = estimator(Observed(x))
    assert np.isfinite(estimates).all()
    assert np.array_equal(estimates[61:70], estimator(Observed(x[61:70])))


@pytest.mark.parametrize("n", [N, N + 1])
@pytest.mark.parametrize("taper", ["hurvich_chen", "bartlett", "kolmogorov", "cosine"])
def test_tapered_estimate_matches_pyelw(taper, n):
    """M is a multiple of the spacing.

    Otherwise pyelw divides by m / p, which is not the number of terms.
    """
    sample = Observed(series(n=n))
    peer = [
        LW(taper=taper.replace("hurvich_chen", "hc")).fit(x, m=M).d_hat_ for x in sample.centred
    ]
    assert make("tapered_local_whittle", n, taper=taper)(sample) == pytest.approx(peer, abs=1e-6)


@pytest.mark.parametrize(
    ("taper", "factor"),
    [("hurvich_chen", 1.5), ("bartlett", 2 * 1.05), ("kolmogorov", 3 * 1.00354), ("cosine", 3)],
)
def test_tapered_variance_has_the_published_factors(taper, factor):
    estimator = make("tapered_local_whittle", 6000, taper=taper, se="asymptotic")
    assert 4 * M * estimator.standard_error(Observed(np.zeros(6000))) ** 2 == pytest.approx(
        factor, rel=1e-3
    )


@pytest.mark.parametrize(
    ("mean", "theirs"), [("sample", "mean"), ("first", "init"), ("none", "none")]
)
def test_exact_estimate_matches_pyelw(mean, theirs):
    peer = [ELW(mean_est=theirs).fit(x, m=M).d_hat_ for x in series()]
    assert make("exact_local_whittle", mean=mean)(Observed(series())) == pytest.approx(
        peer, abs=1e-6
    )


def test_exact_estimate_is_the_lowest_of_several_minima():
    x, grid = series([0.2, 0.4, 0.6, 0.8]) + 20, np.linspace(-1, 2.2, 161)
    for row, d in zip(x, make("exact_local_whittle", mean="none")(Observed(x)), strict=True):
        values = np.array([ELW().objective(point, row, M) for point in grid])
        assert len(signal.argrelmin(values)[0]) > 1
        assert ELW().objective(d, row, M) <= values.min()


@pytest.mark.parametrize("order", [0, 1, 2])
def test_two_step_estimate_matches_pyelw(order):
    peer = [TwoStepELW(trend_order=order).fit(x, m=M).d_hat_ for x in series()]
    assert make("two_step_elw", trend_order=order)(Observed(series())) == pytest.approx(
        peer, abs=1e-6
    )


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10, derandomize=True, deadline=None)
@given(shift=st.floats(-1e4, 1e4), exponent=st.integers(-30, 30))
def test_units_do_not_matter(kind, shift, exponent):
    x, estimator = series(), make(kind)
    assert estimator(Observed((x + shift) * 10.0**exponent)) == pytest.approx(
        estimator(Observed(x)), abs=1e-7
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_constant_series_fails_alone_and_bounds_are_exact(kind):
    x = np.vstack([np.full(N, 0.1), series([-0.4, 1.3])])
    assert np.array_equal(
        make(kind, lower=0.2, upper=0.3)(Observed(x)), [np.nan, 0.2, 0.3], equal_nan=True
    )


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("local_polynomial_whittle", {"m": 3, "degree": 2}),
        ("tapered_local_whittle", {"m": 5, "taper": "cosine"}),
        ("exact_local_whittle", {"m": 100, "mean": "first"}),
        ("two_step_elw", {"m": 100}),
    ],
)
def test_an_unusable_bandwidth_is_refused(kind, options):
    estimator = kinds_of(Estimator)[kind].model_validate(options, context={"n": N})
    assert [key for key, _ in estimator.check(N)] == ["m"]


@pytest.mark.parametrize(
    ("kind", "options"), [(kind, {}) for kind in KINDS] + [("two_step_elw", {"trend_order": 2})]
)
def test_no_bit_depends_on_the_other_rows(kind, options):
    x, estimator = series(), make(kind, **options)
    assert estimator(Observed(x)).tolist() == [estimator(Observed(row))[0] for row in x]
