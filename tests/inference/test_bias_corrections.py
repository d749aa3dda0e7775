"""The inferences bias_correction, hosking, lee_ko and kilian."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.inference.kilian import Kilian
from longboot.method import Method
from longboot.numerics.acf_bias import hosking_bias, lag_one_bias
from longboot.numerics.autoregression import reflect_roots
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed
from longboot.study import evaluation
from tests import helpers, reference

N, B = 60, 20
TRUTH = ArfimaModel(d=0.4, ar=(0.9,))
X = reference.arfima_filter(np.random.default_rng(1).standard_normal(N), d=0.4, ar=(0.9,))
SIEVE = {"kind": "sieve", "order": 3}
IRF = {"kind": "irf", "order": 3, "lag": 6}
ACF = {"kind": "acf", "lag": 6}


def outcomes(estimator, inferences, bootstrap=SIEVE, x=X):
    parts = build(Estimator, estimator, N), build(Bootstrap, bootstrap, N)
    methods = [
        Method(parts[0], build(Inference, inference, N), parts[1], B) for inference in inferences
    ]
    sample = Observed(x, TRUTH)
    streams = [np.random.default_rng(2) for _ in range(sample.count)]
    return list(evaluation.Evaluator().with_resamples(methods, sample, streams).values())


def corrected(estimator, inference, bootstrap=SIEVE):
    return outcomes(estimator, [inference], bootstrap)[0].record["estimate"][0]


def resamples(bootstrap=SIEVE, batches=(B,)):
    resampler, rng = (
        build(Bootstrap, bootstrap, N).fit(Observed(X, TRUTH)),
        np.random.default_rng(2),
    )
    return np.vstack([resampler.draw(count, rng).values for count in batches])


def fit(x):
    return reference.burg(x - x.mean(), 3)[0]


def response(ar, d=0):
    return reference.arfima_filter(np.eye(7)[0], d=d, ar=ar)[6]


def acf(x, lag=6):
    gamma = reference.autocovariances(x - x.mean(), lag)
    return gamma[lag] / gamma[0]


@pytest.mark.parametrize(("prefilter", "d"), [({}, 0), ({"prefilter": "true_d"}, 0.4)])
def test_the_bias_is_measured_from_the_sieves_own_model(prefilter, d):
    sieve = SIEVE | prefilter
    ar, drawn = fit(reference.fractional_difference(X - X.mean(), d)), resamples(sieve)
    bias = np.mean([response(fit(x)) for x in drawn]) - response(ar, d)
    assert corrected(IRF, "bias_correction", sieve) == pytest.approx(
        response(fit(X)) - bias, abs=1e-4
    )

    rho = reference.arfima_autocovariance(6, d, ar) / reference.arfima_autocovariance(0, d, ar)
    acfs = np.array([acf(x) for x in drawn])
    fisher = np.tanh(np.arctanh(acf(X)) - np.arctanh(acfs).mean() + np.arctanh(rho))
    assert corrected(ACF, "bias_correction", sieve) == pytest.approx(fisher, abs=1e-5)
    linear = corrected(ACF, {"kind": "bias_correction", "scale": "linear"}, sieve)
    assert linear == pytest.approx(acf(X) - acfs.mean() + rho, abs=1e-5)


@pytest.mark.parametrize("batches", [(B,), (8, 8, 4)])
def test_kilian_corrects_the_coefficients(batches, monkeypatch):
    monkeypatch.setattr(evaluation, "_SHOCKS_AT_ONCE", N * batches[0])
    roots = np.roots(
        [1, *-(2 * fit(X) - np.mean([fit(x) for x in resamples(batches=batches)], axis=0))]
    )
    ar = -np.poly(np.where(np.abs(roots) > 1, 1 / roots.conj(), roots)).real[1:]
    assert corrected(IRF, "kilian") == pytest.approx(response(ar), abs=1e-4)


def test_kilian_takes_each_series_alone():
    batch = np.array([X, np.ones(N), np.random.default_rng(3).standard_normal(N)])
    together = outcomes({"kind": "irf", "lag": 6}, ["kilian"], "sieve", batch)[0]
    alone = [outcomes({"kind": "irf", "lag": 6}, ["kilian"], "sieve", x)[0] for x in batch[::2]]
    assert list(together.errors) == [1]
    assert_array_equal(
        together.record["estimate"][::2], [each.record["estimate"][0] for each in alone]
    )


def test_a_measure_that_raises_fails_only_its_own_inference(monkeypatch):
    monkeypatch.setattr(Kilian, "measure", lambda *_: 1 / 0)
    kilian, other = outcomes(IRF, ["kilian", "bias_correction"])
    assert "ZeroDivisionError" in kilian.errors[0]
    assert other.record["estimate"][0] == corrected(IRF, "bias_correction")


@settings(max_examples=25)
@given(st.integers(0, 999), st.integers(1, 40))
def test_reflection_gives_stationarity_and_keeps_the_spectrums_shape(seed, order):
    ar = np.random.default_rng(seed).standard_normal(order)
    before, after = np.append(1, -ar), np.append(1, -reflect_roots(ar))
    assert np.abs(np.roots(after)).max() < 1 + 1e-9
    ratio = np.abs(np.fft.rfft(after, 128) / np.fft.rfft(before, 128))
    assert_allclose(ratio, ratio[0], rtol=1e-7)


@pytest.mark.parametrize("d", [0, 0.2, 0.4])
def test_hoskings_bias_comes_from_the_variance_of_the_mean(d):
    model, n = ArfimaModel(d=d, ar=(0.5,), ma=(0.3,), sigma=2), 50_000
    gamma = model.autocovariances(n - 1)
    variance = (2 * (n - np.arange(n)) @ gamma - n * gamma[0]) / n**2
    assert hosking_bias(model, 3, n) == pytest.approx(
        -(1 - gamma[3] / gamma[0]) * variance / gamma[0], rel=1e-3
    )


def bias_by_matrices(gamma):
    n = gamma.size
    cross = np.eye(n)[:-1].T @ (np.eye(n - 1) - 1 / (n - 1)) @ np.eye(n)[1:] / (n - 1)
    zero, one = (np.eye(n) - 1 / n) / n @ toeplitz(gamma), (cross + cross.T) / 2 @ toeplitz(gamma)
    m0, m1, v00, v10 = (
        np.trace(zero),
        np.trace(one),
        2 * np.trace(zero @ zero),
        2 * np.trace(one @ zero),
    )
    return m1 / m0 * (1 - v10 / (m1 * m0) + v00 / m0**2) - gamma[1] / gamma[0]


@settings(max_examples=20)
@given(st.integers(4, 40), st.floats(0.05, 0.45), st.floats(0, 0.9))
def test_the_lag_one_bias_is_that_of_the_quadratic_forms(n, d, ar):
    gamma = ArfimaModel(d=d, ar=(ar,)).autocovariances(n - 1)
    assert lag_one_bias(gamma) == pytest.approx(bias_by_matrices(gamma), abs=1e-9)


def test_the_lag_one_bias_of_an_ar1_is_kendalls():
    assert 5000 * lag_one_bias(0.6 ** np.arange(5000)) == pytest.approx(-(1 + 3 * 0.6), rel=1e-2)


def test_the_analytic_corrections_subtract_their_bias():
    def apply(inference):
        method = Method(build(Estimator, "acf", N), build(Inference, inference, N))
        return (
            evaluation.Evaluator()
            .without_resamples([method], Observed(X, TRUTH))[method]
            .record["estimate"]
        )

    fitted = ArfimaModel(d=0, ar=tuple(fit(X))).autocovariances(N - 1)
    assert_allclose(apply({"kind": "lee_ko", "order": 3}), acf(X, 1) - bias_by_matrices(fitted))
    assert_allclose(apply("hosking"), acf(X, 1) - hosking_bias(TRUTH, 1, N))


@pytest.mark.parametrize(
    ("estimator", "bootstrap", "inference", "message"),
    [
        (IRF, SIEVE, {"kind": "bias_correction", "scale": "fisher"}, "use scale: linear"),
        (
            ACF,
            {"kind": "local_periodogram", "k": 4},
            "bias_correction",
            "use a time-domain bootstrap",
        ),
        (
            IRF,
            {"kind": "local_periodogram", "k": 4},
            "bias_correction",
            "use a time-domain bootstrap",
        ),
        (IRF, None, "hosking", "hosking corrects acf"),
        (ACF, None, "lee_ko", "lag 1 only"),
        (ACF, SIEVE, "kilian", "kilian corrects irf"),
        (IRF, "sieve", "kilian", "the irf's order"),
        (IRF, SIEVE | {"prefilter": "true_d"}, "kilian", "no prefilter"),
        (IRF | {"aic_mean": "kept"}, None, None, "no effect with a fixed order"),
        (
            IRF,
            {"kind": "sieve", "aic_mean": "kept", "centre": "trend"},
            "basic",
            "leave aic_mean out",
        ),
        ({"kind": "acf", "lag": 32}, None, None, "use 1 to 31"),
    ],
)
def test_refusals(estimator, bootstrap, inference, message):
    with pytest.raises(InputError, match=message):
        helpers.study(estimator=estimator, bootstrap=bootstrap, inference=inference)
