"""Ties count against rejecting, whatever the rounding, the units and the level of the series."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.inference.scoring import score
from longboot.method import Method
from longboot.sample import Observed
from longboot.study.design import stream
from longboot.study.evaluation import Evaluator

FORMS = [{}, {"tails": "equal"}, {"alternative": "greater"}, {"alternative": "less"}]
UNITS = [(0, 1), (0, 1e-12), (0, 3e15), (1e9, 1), (-273.15, 1e-3)]
NOISE = np.random.default_rng(1).standard_normal((40, 200))


def resample(values, estimator, bootstrap, resamples=199):
    sample = Observed(values)
    estimator, bootstrap = (
        build(Estimator, estimator, sample.n),
        build(Bootstrap, bootstrap, sample.n),
    )
    method = Method(estimator, None, bootstrap, resamples)
    streams = [stream(row) for row in range(sample.count)]
    return Evaluator(strict=True).resample([method], sample, streams)[method][0]


def infer(evidence, kind, **settings):
    return build(Inference, {"kind": kind, **settings}, evidence.sample.n).infer(evidence)


def events(n=200):
    """Three events among n observations."""
    return np.isin(np.arange(n), [5, 60, 130]).astype(float)


def exact_p_value(errors, observed, form):
    """The p-value with no tolerance, along the last axis."""
    below, above = np.mean(errors <= observed, axis=-1), np.mean(errors >= observed, axis=-1)
    if "alternative" in form:
        return above if form["alternative"] == "greater" else below
    if "tails" in form:
        return np.minimum(2 * np.minimum(below, above), 1)
    return np.mean(np.abs(errors) >= np.abs(observed), axis=-1)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    "method",
    [(NOISE, "irf", "sieve"), (np.diff(NOISE), {"kind": "whittle", "lower": 0}, "moving_block")],
)
def test_an_estimate_and_resamples_that_all_equal_h0_give_p_of_one(method, form):
    """AIC chooses order 0 on this white noise, and its differences put d at the bound."""
    evidence = resample(*method, 19)
    tied = (evidence.estimate == 0) & (np.abs(evidence.resampled) < 1e-6).all(axis=1)
    assert tied.sum() > 10
    assert_array_equal(infer(evidence, "bootstrap_test", **form)["p_value"][tied], 1)


@pytest.mark.parametrize("n", [200, 2000])
@pytest.mark.parametrize(("shift", "scale"), UNITS)
def test_the_p_values_of_counts_are_those_of_whole_numbers(n, shift, scale):
    evidence = resample(shift + scale * events(n), "mean", "iid")
    errors = np.round((evidence.resampled[0] - evidence.reference[0]) * n / scale)
    for null_count in range(8):
        for form in FORMS:
            record = infer(evidence, "bootstrap_test", h0=shift + scale * null_count / n, **form)
            assert record["p_value"][0] == exact_p_value(errors, 3 - null_count, form)


def test_the_p_value_of_counts_is_the_binomial_one():
    p_value = infer(resample(events(), "mean", "iid", 9999), "bootstrap_test")["p_value"][0]
    counts = stats.binom(200, 0.015)
    expected = counts.pmf(0) + counts.sf(5)
    assert abs(p_value - expected) < 3 * np.sqrt(expected * (1 - expected) / 9999)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("rounding", [-3e-9, 3e-9])
def test_resamples_that_differ_from_h0_by_rounding_alone_tie_with_it(rounding, form):
    """The medians of resampled counts are like this."""
    mean = build(Estimator, "mean", 200)
    resampled = np.full((1, 99), 0.015 + rounding)
    evidence = Evidence(mean, Observed(events()), resampled, np.array([0.015]))
    assert infer(evidence, "bootstrap_test", h0=0.015, **form)["p_value"][0] == 1


@pytest.mark.parametrize(("shift", "scale"), UNITS)
@pytest.mark.parametrize("estimator", ["mean", "gph"])
def test_continuous_data_keep_their_p_values(estimator, shift, scale):
    evidence = resample(shift + scale * NOISE, estimator, "iid")
    h0 = shift if estimator == "mean" else 0
    errors = evidence.resampled - evidence.reference[:, None]
    for form in FORMS:
        expected = exact_p_value(errors, (evidence.estimate - h0)[:, None], form)
        moved = infer(evidence, "bootstrap_test", h0=h0, **form)["p_value"] - expected
        assert np.count_nonzero(moved) <= 1 and np.abs(moved).max() < 2.1 / 199


@pytest.mark.parametrize(("shift", "scale"), UNITS)
def test_bc_counts_half_of_the_ties_among_counts(shift, scale):
    evidence = resample(shift + scale * events(), "mean", "iid", 999)
    counts = np.sort(np.round((evidence.resampled[0] - shift) * 200 / scale))
    z0 = stats.norm.ppf(stats.percentileofscore(counts, 3, kind="mean") / 100)
    ranks = np.ceil(999 * stats.norm.cdf(2 * z0 + stats.norm.ppf([0.1, 0.9]))).astype(int)
    record = infer(evidence, "bc", level=0.8)
    limits = np.concatenate([record["lower"], record["upper"]])
    assert_allclose((limits - shift) * 200 / scale, counts[ranks - 1], atol=1e-3)


@pytest.mark.parametrize(("error", "below"), [(1, np.inf), (0, np.nan)])
def test_a_resample_with_no_standard_error_never_narrows_the_studentized_interval(error, below):
    gph, sample = build(Estimator, "gph", 200), Observed(NOISE[0])
    errors, se = np.array([-2, -1, error, 1, 3.0]), np.array([1, 1, 0, 1, 1.0])
    evidence = Evidence(gph, sample, errors[None], np.zeros(1), [[se]])
    record = infer(evidence, "studentized")
    assert_allclose(record["lower"], evidence.estimate - below)


@pytest.mark.parametrize("alternative", ["two_sided", "greater", "less"])
def test_the_warp_test_of_counts_is_that_of_whole_numbers(alternative):
    values = np.random.default_rng(2).random((400, 200)) < 0.03
    evidence = resample(values, "mean", "iid", 1)
    direction = {"two_sided": np.abs, "greater": np.positive, "less": np.negative}[alternative]
    pool = direction(np.round((evidence.resampled[:, 0] - evidence.reference) * 200))
    p_values = np.mean(pool >= direction(values.sum(axis=1) - 6)[:, None], axis=1)
    record = infer(evidence, "warp_test", h0=0.03, alternative=alternative)
    assert score(record, ())["rejection"].value == np.mean(p_values < 0.05)


def test_warp_speed_agrees_with_a_full_run_when_everything_ties():
    is_white = build(Estimator, "irf", 200)(Observed(NOISE)) == 0
    evidence = resample(NOISE[is_white], "irf", "sieve", 1)
    truth = {"truth": np.zeros(is_white.sum())}
    assert score(infer(evidence, "warp_test"), ())["rejection"].value == 0
    assert score(infer(evidence, "warp_interval") | truth, ())["coverage"].value == 1
