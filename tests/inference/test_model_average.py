"""The model-averaged interval and test, and the comparator that knows the process."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, optimize, stats

import longboot
from longboot.components.build import build
from longboot.config.loading import load_config
from longboot.dgps.arfima import Arfima
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.inference.model_average import probability_of_no_mean
from longboot.inference.model_priors import MEAN_PRIOR, STATIONARITY_PRIOR, TREND_PRIOR
from longboot.method import Method
from longboot.numerics.draws import generator
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed, Replications
from longboot.study.evaluation import Evaluator

PRIORS = {"mean": MEAN_PRIOR, "trend": TREND_PRIOR}
both = pytest.mark.parametrize("estimator", PRIORS)
pytestmark = pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")


def draw(n, count, **process):
    return Arfima.model_construct(**process).draw(n, count, generator(1))


def infer(x, estimator, kind="model_average", truth=None, **options):
    sample = Observed(x, truth)
    inference = build(Inference, {"kind": kind, **options}, sample.n)
    built = build(Estimator, estimator, sample.n)
    return inference.infer(Evidence(built, sample, np.empty((sample.count, 0)), built(sample)))


def covariance_of_series(model, n):
    """From d = 1/2, the series is the running sum of its stationary differences."""
    stationary, sums = replace(model, d=round(model.d, 9)).stationary_part()
    running_sum = np.linalg.matrix_power(np.tril(np.ones((n, n))), sums)
    return running_sum @ linalg.toeplitz(stationary.autocovariances(n - 1)) @ running_sum.T


def plain_posterior(x, prior, q):
    """The estimate, and each model's weight and law of the error, by dense linear algebra."""
    n, time = x.size, np.arange(1, x.size + 1)
    design = np.vander(time, prior.terms, increasing=True)
    fit = np.linalg.pinv(design)
    cosines = np.cos(np.outer(prior.terms + np.arange(q), np.pi * (time - 0.5) / n))
    on_x, on_b = cosines @ (np.eye(n) - design @ fit), fit[-1]
    logs, centres, scales = [], [], []
    for model in prior.models():
        sigma = covariance_of_series(model, n)
        xx, bx, bb = on_x @ sigma @ on_x.T, on_b @ sigma @ on_x.T, on_b @ sigma @ on_b
        solved = np.linalg.solve(xx, on_x @ x)
        squares = on_x @ x @ solved
        logs.append(-np.linalg.slogdet(xx)[1] / 2 - q / 2 * np.log(squares))
        centres.append(bx @ solved)
        scales.append(prior.widening * np.sqrt((bb - bx @ np.linalg.solve(xx, bx)) * squares / q))
    weights = np.exp(logs + prior.log_weights() - max(logs))
    return on_b @ x, weights / weights.sum(), stats.t(q, np.array(centres), np.array(scales))


@both
@pytest.mark.parametrize(
    ("n", "q", "d"), [(5, 3, 0.2), (41, 30, -0.3), (60, 45, 1.1), (60, 9, 0.4)]
)
def test_it_agrees_with_a_plain_version(estimator, n, q, d):
    x = draw(n, 1, d=d, ar=(0.4,), mean=3.0, slope=0.02)[0]
    options = {} if q == 3 * n // 4 else {"cosines": q}
    estimate, weights, laws = plain_posterior(x, PRIORS[estimator], q)
    lower, upper = (
        estimate - optimize.brentq(lambda e, p=p: weights @ laws.cdf(e) - p, -1e3, 1e3)
        for p in (0.95, 0.05)
    )
    found = infer(x, estimator, level=0.9, **options)
    assert [*found["lower"], *found["upper"]] == pytest.approx([lower, upper], rel=1e-6)
    assert found["se"] ** 2 == pytest.approx(weights @ (laws.var() + laws.mean() ** 2), rel=1e-6)
    test = infer(x, estimator, "model_average_test", h0=0.1, alternative="greater", **options)
    assert test["p_value"] == pytest.approx(weights @ laws.sf(estimate - 0.1), rel=1e-6, abs=1e-11)


def test_the_probability_of_no_mean_agrees_with_a_plain_version():
    x = draw(50, 1, d=0.4)[0]
    _, weights, _ = plain_posterior(x, STATIONARITY_PRIOR, 37)
    expected = sum(
        w for w, m in zip(weights, STATIONARITY_PRIOR.models(), strict=True) if m.d > 0.5
    )
    assert probability_of_no_mean(Observed(x), 37) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("d", "least", "most"), [(0.2, 0, 0.02), (0.5, 0.85, 1), (0.6, 0.97, 1)])
def test_a_mean_is_doubted_when_there_is_none_and_seldom_otherwise(d, least, most):
    doubted = np.mean(probability_of_no_mean(Observed(draw(1000, 400, d=d)), 128) > 0.1)
    margin = 2 * np.sqrt(doubted * (1 - doubted) / 400)
    assert least - margin <= doubted <= most + margin


@pytest.mark.parametrize(
    ("estimator", "n", "process", "count", "least"),
    [
        ("mean", 100, {"d": 0.4, "ma": (-0.5,)}, 2000, 0.95),
        ("trend", 100, {"d": 1.0, "ma": (-0.5,)}, 2000, 0.95),
        ("mean", 1000, {"d": 0.45}, 500, 0.9),
        ("trend", 1000, {"d": 1.35}, 500, 0.9),
        # These are far longer than the series whose covariances they take.
        ("mean", 20_000, {"d": -0.45}, 300, 0.9),
        ("trend", 20_000, {"d": -0.45}, 300, 0.9),
    ],
)
def test_it_covers_at_its_unfavourable_edges(estimator, n, process, count, least):
    found = infer(draw(n, count, **process), estimator)
    assert np.isfinite(found["upper"] - found["lower"]).all()
    coverage = np.mean((found["lower"] <= 0) & (found["upper"] >= 0))
    assert coverage >= least - 2 * np.sqrt(least * (1 - least) / count)


@both
@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.floats(-1e3, 1e3), st.integers(-150, 150), st.sampled_from([-1, 1]), st.floats(-9, 9))
def test_it_follows_a_shift_a_scale_and_an_added_line(estimator, shift, power, sign, slope):
    x, scale = draw(40, 2, d=0.3), sign * 10.0**power
    added = shift + (slope * np.arange(40) if estimator == "trend" else 0)
    before, after = infer(x, estimator), infer(scale * (x + added), estimator)
    moved = np.array([after["lower"], after["upper"]])[::sign] / scale
    moved -= slope if estimator == "trend" else shift
    assert moved == pytest.approx(np.array([before["lower"], before["upper"]]), abs=1e-8)
    assert after["se"] / abs(scale) == pytest.approx(before["se"], rel=1e-8)


@both
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999999])
def test_the_test_has_the_p_value_of_the_level_at_either_limit(estimator, level):
    x = draw(80, 1, d=0.3)
    found = infer(x, estimator, level=level)
    for limit in (found["lower"], found["upper"]):
        test = infer(x, estimator, "model_average_test", h0=float(limit[0]))
        assert test["p_value"] == pytest.approx(1 - level, rel=1e-6)


@both
def test_a_constant_series_fails_alone(estimator):
    x = draw(40, 3, d=0.2)
    x[1] = 7
    method = Method(build(Estimator, estimator, 40), build(Inference, "model_average", 40))
    found = Evaluator().without_resamples([method], Replications(x))[method]
    assert list(found.errors) == [1] and "no slow variation" in found.errors[1]
    assert found.record["lower"][::2] == pytest.approx(infer(x[::2], estimator)["lower"], rel=1e-10)


@both
def test_a_million_independent_values_get_about_the_textbook_standard_error(estimator):
    n = 1_000_000
    textbook = n**-0.5 if estimator == "mean" else (12 / n**3) ** 0.5
    found = infer(generator(1).standard_normal(n), estimator)
    assert 0.5 < found["se"][0] / textbook < 3


@pytest.mark.parametrize(
    ("n", "estimator", "cause"),
    [
        (60, "local_whittle", "needs the sample mean or the least squares slope"),
        (60, "acf", "needs the sample mean or the least squares slope"),
        (60, "trend:interval=gls", "gives another with interval: gls"),
        (4, "mean", "at least 5 observations"),
    ],
)
def test_refusals(n, estimator, cause):
    with pytest.raises(InputError, match=cause):
        longboot.infer(draw(n, 1)[0], estimator, inference="model_average")


@pytest.mark.parametrize("kind", ["model_average", "model_average_test"])
def test_the_normalised_mean_is_refused(kind):
    reason = build(Inference, kind, 60).cannot_serve(build(Estimator, "normalised_mean", 60), None)
    assert "normalised_mean gives neither" in reason


def test_another_estimate_of_the_mean_is_refused():
    class Median(Estimator):
        target = "mean"

        def estimate(self, sample):
            return np.median(sample.values, axis=1)

    Median.kind = "median"
    sample = Observed(draw(60, 2))
    evidence = Evidence(Median(), sample, np.empty((2, 0)), np.zeros(2))
    with pytest.raises(InputError, match="median gives neither"):
        build(Inference, "model_average", 60).infer(evidence)


@pytest.mark.parametrize(("estimator", "d"), [("mean", 0.4), ("trend", -0.3), ("trend", 1.2)])
def test_the_known_process_has_the_exact_variance(estimator, d):
    load_config("recommended_mean_comparison")  # This loads the plugin.
    truth, n = ArfimaModel(d=d, ar=(0.6,), ma=(-0.2,), sigma=3.0), 50
    weights = np.linalg.pinv(np.vander(np.arange(n), PRIORS[estimator].terms, increasing=True))[-1]
    sd = np.sqrt(weights @ covariance_of_series(truth, n) @ weights)
    x = draw(n, 1)
    found = infer(x, estimator, "known_process", truth)
    expected = stats.norm(x[0] @ weights, sd).interval(0.95)
    assert [*found["lower"], *found["upper"]] == pytest.approx(expected)
