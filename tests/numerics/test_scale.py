"""Every built-in estimator and bootstrap gives the same answer in any units.

The scales are powers of two, just beyond 1e-140 and 1e140, so scaling a series rounds nothing.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from longboot.bootstraps import Bootstrap
from longboot.components.build import build, kinds_of
from longboot.estimators import Estimator
from longboot.numerics.draws import generator
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed
from longboot.targets import MEAN, SLOPE
from tests import reference

N = 128
SCALES = [2.0**-466, 2.0**466]
SHOCKS = np.random.default_rng(1).standard_normal(N)
SERIES = np.array([reference.arfima_filter(SHOCKS, d=d, ar=[0.3]) for d in (0.1, -0.45, 1.2)])


def built_in(family):
    kinds = kinds_of(family).items()
    return [name for name, kind in kinds if kind.__module__.startswith("longboot.")]


ESTIMATORS = [
    *built_in(Estimator),
    *({"kind": kind, "p": "bic", "q": 1} for kind in ("whittle", "exact_ml", "haslett_raftery")),
    *({"kind": "trend", "interval": interval} for interval in ("yajima", "gls")),
    {
        "kind": "trend",
        "interval": "gls",
        "memory": {"kind": "whittle", "p": 1},
        "adjustment": "none",
    },
    {"kind": "mean", "memory": "exponential_whittle"},
    {"kind": "irf", "method": "yule_walker"},
    {"kind": "gph", "se": "regression"},
]
SHORT = ("m_out_of_n", "subsampling")
BOOTSTRAPS = [
    *({"kind": kind, "size": 64} if kind in SHORT else kind for kind in built_in(Bootstrap)),
    {"kind": "sieve", "prefilter": "exponential_whittle", "centre": "trend"},
    {"kind": "sieve", "method": "yule_walker", "residuals": "wrapped"},
]


def answers(estimator, sample, scale):
    """The estimates, standard errors and degrees of freedom, in the series' first units."""
    unit = scale if estimator.target in (MEAN, SLOPE) else 1
    found = [estimator(sample) / unit]
    if estimator.has_standard_error():
        found.append(estimator.standard_error(sample) / unit)
    if (degrees := estimator.degrees_of_freedom(sample)) is not None:
        found.append(degrees)
    return np.array(found)


@pytest.mark.parametrize("spec", ESTIMATORS, ids=str)
def test_an_estimator(spec):
    estimator = build(Estimator, spec, N)
    expected, *scaled = (
        answers(estimator, Observed(scale * SERIES, ArfimaModel(d=0.1)), scale)
        for scale in (1, *SCALES)
    )
    assert np.isfinite(expected[:, :2]).all()
    for found in scaled:
        assert_allclose(found, expected, rtol=1e-10, equal_nan=False)


@pytest.mark.parametrize("spec", BOOTSTRAPS, ids=str)
def test_a_bootstrap(spec):
    bootstrap = build(Bootstrap, spec, N)
    kinds = "local_whittle", "local_polynomial_whittle", "whittle", "mean", "acf", "irf"
    length = bootstrap.length_of_short_resamples() or N
    estimators = [build(Estimator, kind, length) for kind in kinds]
    served = [estimator for estimator in estimators if not bootstrap.cannot_serve(estimator)]
    assert served

    def resampled(scale):
        resamples = bootstrap.fit(Observed(scale * SERIES[0])).draw(20, generator(1))
        return np.vstack([answers(estimator, resamples, scale) for estimator in served])

    expected = resampled(1)
    for scale in SCALES:
        assert_allclose(resampled(scale), expected, rtol=1e-9, equal_nan=False)


def test_an_extreme_series_leaves_its_neighbours_as_they_were():
    estimator = build(Estimator, "exponential_whittle", N)
    mixed = estimator(Observed(np.vstack([SERIES, 1e100 * SERIES, 1e-100 * SERIES])))
    assert_array_equal(mixed[:3], estimator(Observed(SERIES)))
    assert_allclose(mixed[3:], np.tile(mixed[:3], 2), rtol=1e-10)
