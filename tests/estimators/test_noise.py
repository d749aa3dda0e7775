"""The noise behind the standard errors of `mean` and `trend`, with each kind of estimator of d."""

import pickle

import numpy as np
import pytest
from scipy import linalg, signal

from longboot.components.build import build
from longboot.components.settings import Bandwidth
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.estimators.bandwidth import fixed_bandwidth
from longboot.estimators.base import MemoryEstimator
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed

N = 300
WITH_BANDWIDTH = [
    "gph",
    "smoothed_periodogram",
    "local_whittle",
    "local_polynomial_whittle",
    "tapered_local_whittle",
    "exact_local_whittle",
    "two_step_elw",
]
UNADJUSTED_TREND = {"kind": "trend", "adjustment": "none"}


def draw(count, n=N, **options):
    return build(Dgp, {"kind": "arfima", **options}, n).draw(n, count, np.random.default_rng(1))


def make(spec, n=N, **settings):
    return build(Estimator, ({"kind": spec} if isinstance(spec, str) else spec) | settings, n)


def detrended(memory):
    return {"kind": "detrended", "memory": memory}


def plain_standard_error(x, d, m, weights):
    """That of weights @ x, for fractional noise at the level of the first m ordinates."""
    j, d = np.arange(1, m + 1), max(d, -0.45)  # The documented floor on d.
    level = np.mean(abs(np.fft.fft(x)[j]) ** 2 / N * (2 * np.sin(np.pi * j / N)) ** (2 * d))
    covariances = linalg.toeplitz(ArfimaModel(d=d).autocovariances(N - 1))
    return np.sqrt(level * weights @ covariances @ weights)


@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize("target", ["mean", "trend"])
@pytest.mark.parametrize("kind", [*WITH_BANDWIDTH, "tuned_local_whittle"])
def test_the_level_is_fitted_at_the_estimators_own_bandwidth(kind, target, wrapped):
    x = draw(4, d=-0.1, ar=0.3)
    spec = {"kind": kind} | ({"m": 60} if kind in WITH_BANDWIDTH else {"draws": 20})
    noise = signal.detrend(x) if wrapped or target == "trend" else x
    memory = make(spec)
    sizes = [60] * 4 if kind in WITH_BANDWIDTH else memory.bandwidths(Observed(noise)).astype(int)
    time = np.arange(N) - (N - 1) / 2
    weights = np.full(N, 1 / N) if target == "mean" else time / (time @ time)
    level_from = x if target == "mean" else noise
    expected = [
        plain_standard_error(*each, weights)
        for each in zip(level_from, memory(Observed(noise)), sizes, strict=True)
    ]
    outer = "mean" if target == "mean" else UNADJUSTED_TREND
    estimator = make(outer, memory=detrended(spec) if wrapped else spec)
    assert estimator.standard_error(Observed(x)) == pytest.approx(expected, rel=1e-6)


def test_the_smoothed_periodogram_covers_the_mean_under_a_strong_ar_term():
    sample = Observed(draw(1000, 1000, d=0.1, ar=0.7))
    mean = make("mean", 1000, memory="smoothed_periodogram")
    exact = linalg.toeplitz(ArfimaModel(d=0.1, ar=(0.7,)).autocovariances(999)).mean() ** 0.5
    assert np.median(mean.standard_error(sample)) == pytest.approx(exact, rel=0.1)


class ReadsLags(MemoryEstimator):
    def estimate(self, sample):
        return np.zeros(sample.count)

    def reach(self):
        return 250


class ReadsOrdinates(ReadsLags):
    view = "periodogram"


class HasM(ReadsLags):
    m: int = 12


class DeclaresBandwidth(ReadsLags):
    frequencies: Bandwidth = 14


@pytest.mark.parametrize(
    ("plugin", "m"), [(ReadsLags, 89), (ReadsOrdinates, 250), (HasM, 12), (DeclaresBandwidth, 14)]
)
def test_a_plugins_reach_is_its_bandwidth_only_if_it_counts_ordinates(plugin, m):
    assert fixed_bandwidth(plugin.model_validate({}, context={"n": 1000}), 1000) == m


@pytest.mark.parametrize("outer", ["mean", "trend"])
def test_detrending_keeps_the_arma_part_of_the_noise(outer):
    residuals, memory = signal.detrend(draw(5, d=0.1, ar=0.7)), {"kind": "whittle", "p": 1}
    plain, wrapped = (make(outer, memory=each) for each in (memory, detrended(memory)))
    expected = plain.standard_error(Observed(residuals))
    assert wrapped.standard_error(Observed(residuals)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("outer", ["mean", "trend", "detrended"])
def test_a_wrapper_passes_on_the_warnings_of_its_estimator(outer):
    estimator = make(outer, memory="haslett_raftery")
    assert list(estimator.warnings_about(Observed(draw(1, d=0.1)))) == []
    [warning] = estimator.warnings_about(Observed(draw(1, d=1.4, start="zero")))
    assert "haslett_raftery stopped at the upper bound" in warning


class OwnHooks(ReadsLags):
    def true_value(self, truth, n):
        return truth.d / 2

    def for_resampling(self, series):
        return float(np.abs(series.values).max())


def test_detrended_keeps_a_plugins_true_value_and_its_d_for_resampling():
    wrapped = make("detrended").replace(memory=OwnHooks.model_construct())
    assert (
        wrapped.true_value(ArfimaModel(d=0.4), N) == wrapped.reference(ArfimaModel(d=0.4), N) == 0.2
    )
    assert wrapped.for_resampling(Observed(np.arange(N))) == 0


def test_detrended_keeps_the_degrees_of_freedom_and_the_search_range():
    sample = Observed(draw(3))
    with_t = make(detrended({"kind": "gph", "m": 6, "se": "regression"}))
    assert with_t.degrees_of_freedom(sample).tolist() == [4, 4, 4]
    assert make(detrended("gph")).degrees_of_freedom(sample) is None
    assert make(detrended({"kind": "whittle", "lower": 0})).search_range() == (0, 2.2)


@pytest.mark.parametrize(
    ("outer", "memory", "revised"),
    [
        ("mean", "gph", False),
        ("mean", "whittle", False),
        ("mean", "true_d", False),
        ("mean", "exponential_whittle", False),
        ("mean", "tapered_local_whittle", False),
        ("mean", {"kind": "two_step_elw", "m": 40}, False),
        ("mean", {"kind": "two_step_elw", "m": 41}, True),
        ("mean", "smoothed_periodogram", True),
        ("mean", "tuned_local_whittle", True),
        ("mean", "detrended", False),
        ("mean", detrended("gph"), True),
        ("trend", "local_whittle", False),
        ("trend", "smoothed_periodogram", True),
        ("trend", "detrended", False),
        ("trend", detrended("gph"), True),
        ("trend", detrended("whittle"), True),
        ("trend", detrended({"kind": "local_whittle", "upper": 0.5}), True),
        ("detrended", "gph", False),
        ("detrended", "haslett_raftery", False),
        ("detrended", {"kind": "gph", "se": "regression"}, True),
    ],
)
def test_only_the_corrected_settings_get_new_records(outer, memory, revised):
    estimator = pickle.loads(pickle.dumps(make(outer, memory=memory)))
    assert (estimator.revision_at_settings() != 1) == revised
