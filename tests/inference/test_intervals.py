import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.sample import Observed


def evidence(resamples=1000, **settings):
    """Three series whose resampled estimates are 1..B, shuffled."""
    rng = np.random.default_rng(1)
    estimator = build(Estimator, {"kind": "local_whittle", **settings}, 128)
    resampled = rng.permuted(np.tile(np.arange(1.0, resamples + 1), (3, 1)), axis=1)
    return Evidence(
        estimator, Observed(rng.standard_normal((3, 128))), resampled, np.array([400.0, 500, 600])
    )


def infer(given, **spec):
    return build(Inference, spec, 128).infer(given)


def assert_interval(record, lower, upper, tolerance=1e-9):
    assert_allclose(record["lower"], lower, rtol=0, atol=tolerance)
    assert_allclose(record["upper"], upper, rtol=0, atol=tolerance)


@pytest.mark.parametrize(
    ("resamples", "level", "low", "high"),
    [
        (1000, 0.95, 25, 975),
        (999, 0.95, 25, 975),
        (200, 0.9, 10, 190),
        (100, 0.99, 1, 100),
        (2, 0.95, 1, 2),
    ],
)
def test_percentile_and_basic_intervals_use_order_statistics(resamples, level, low, high):
    given = evidence(resamples)
    assert_interval(infer(given, kind="percentile", level=level), low, high)
    assert_interval(
        infer(given, kind="basic", level=level),
        given.estimate - (high - given.reference),
        given.estimate - (low - given.reference),
    )


def test_the_normal_interval_uses_the_bootstrap_sd():
    given = evidence()
    expected = stats.norm.interval(0.9, given.estimate, np.sqrt(1000 * 1001 / 12))
    assert_interval(infer(given, kind="normal", level=0.9), *expected)


@pytest.mark.parametrize(
    ("m", "se", "width"), [(3, "hessian", 2.495), (30, "hessian", 0.428), (25, "asymptotic", 0.392)]
)
def test_asymptotic_widths(m, se, width):
    """The Hessian widths are those printed by Arteche (2020)."""
    given = evidence(m=m, se=se)
    assert_interval(
        infer(given, kind="asymptotic"),
        given.estimate - width / 2,
        given.estimate + width / 2,
        3e-4,
    )


@pytest.mark.parametrize("origin", ["reference", "estimate"])
def test_the_density_is_measured_from_its_origin(origin):
    given = evidence()
    points = infer(given, kind="density", origin=origin)["density_points"]
    assert_allclose(points, np.arange(10.5, 1000, 20) - getattr(given, origin)[:, None], atol=1e-3)
