import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.method import Method
from longboot.numerics.draws import generator
from longboot.sample import Observed
from longboot.study.evaluation import Evaluator


class PlainMean(Estimator):
    target = "mean"

    def estimate(self, sample):
        return sample.mean

    def standard_error(self, sample):
        return sample.values.std(axis=1, ddof=1) / np.sqrt(sample.n)

    def true_value(self, truth, n):
        return truth.mean


PlainMean.kind = "plain_mean"  # set afterwards, so that it is not registered


def interval(kind, estimator, bootstrap, x, resamples):
    n = x.shape[-1]
    method = Method(estimator, build(Inference, kind, n), build(Bootstrap, bootstrap, n), resamples)
    return (
        Evaluator(strict=True).with_resamples([method], Observed(x), [generator(1)])[method].record
    )


def test_studentizing_a_gaussian_mean_gives_students_interval():
    """The statistic is a pivot: under Gaussian white noise its bootstrap law is exactly t."""
    x, resamples = generator(0).standard_normal(8), 200_000
    white = {"kind": "parametric", "pilot": {"kind": "whittle", "lower": 0, "upper": 1e-9}}
    record, t = interval("studentized", PlainMean(), white, x, resamples), stats.t(7)
    mcse = np.sqrt(0.025 * 0.975 / resamples) / t.pdf(t.ppf(0.975))
    found = (np.append(record["lower"], record["upper"]) - x.mean()) / stats.sem(x)
    assert_allclose(found, t.interval(0.95), atol=4 * mcse)


def test_a_fixed_standard_error_makes_the_studentized_interval_basic():
    x, estimator = generator(0).standard_normal(128), build(Estimator, "local_whittle", 128)
    bootstrap = {"kind": "local_periodogram", "pilot": "gph"}
    studentized, basic = (
        interval(kind, estimator, bootstrap, x, 99) for kind in ("studentized", "basic")
    )
    assert_allclose([studentized["lower"], studentized["upper"]], [basic["lower"], basic["upper"]])


def infer(kind, estimate, resampled, reference, errors=None, se=1):
    sample = Observed(estimate + se * np.array([-1.0, 1.0]))
    evidence = Evidence(PlainMean(), sample, resampled[None], np.array([reference]), [[errors]])
    record = build(Inference, kind, 2).infer(evidence)
    return record["lower"][0], record["upper"][0]


def test_studentized_limits_are_mirrored_and_a_missing_error_spoils_them():
    t, errors = np.arange(1.0, 1000), generator(0).uniform(1, 2, 999)
    assert_allclose(
        infer("studentized", 3, 5 + t * errors, 5.0, errors, se=2), (3 - 2 * 975, 3 - 2 * 25)
    )
    errors[7] = np.nan
    assert np.isnan(infer("studentized", 3, t, 5.0, errors)).all()


NORMAL = stats.norm.ppf((np.arange(100_000) + 0.5) / 100_000)


@pytest.mark.parametrize("bias", [-0.4, 0, 0.3])
def test_bc_is_exact_where_a_transformation_makes_the_estimate_normal(bias):
    """If log estimate = log truth + bias + Z, the exact limits are estimate exp(-bias -+ z)."""
    exact = 2 * np.exp(np.array(stats.norm.interval(0.95)) - bias)
    assert_allclose(infer("bc", 2, 2 * np.exp(bias + NORMAL), 2.0), exact, rtol=2e-3)


def test_bc_measures_the_bias_from_the_reference_value():
    assert_allclose(
        infer("bc", 2, 7.3 + NORMAL, 7.0), stats.norm.interval(0.95, loc=1.7), atol=2e-3
    )


def test_bc_stays_finite_when_every_resample_is_on_one_side():
    assert infer("bc", 2, np.arange(1.0, 100), 0.0) == (3, 3)
