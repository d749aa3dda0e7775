import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyelw import LW

from longboot.components.build import SettingsError, build
from longboot.estimators import Estimator
from longboot.sample import Observed
from tests import reference

SHOCKS = np.random.default_rng(1).standard_normal(201)
SERIES = np.array([reference.arfima_filter(SHOCKS, d, [0.3]) for d in (-0.4, 0, 0.4, 0.9)])


def local_whittle(**settings):
    return build(Estimator, {"kind": "local_whittle", **settings}, SHOCKS.size)


@pytest.mark.parametrize("m", [5, 30, 100])
def test_estimates_match_pyelw_and_the_plain_version(m):
    estimates = local_whittle(m=m)(Observed(SERIES))
    assert_allclose(estimates, [LW().fit(x, m=m).d_hat_ for x in SERIES], atol=1e-6)
    assert_allclose(
        estimates, [reference.local_whittle(row) for row in reference.periodogram(SERIES, m)]
    )


@pytest.mark.parametrize(("level", "scale"), [(1e9, 1), (0, 1e-100), (0, -1e100)])
def test_location_and_scale_do_not_matter(level, scale):
    assert_allclose(
        local_whittle()(Observed(level + scale * SERIES)),
        local_whittle()(Observed(SERIES)),
        atol=1e-6,
    )


def test_estimates_stop_at_the_bounds():
    assert list(local_whittle(lower=0.1, upper=0.5)(Observed(SERIES[[0, 3]]))) == [0.1, 0.5]


@pytest.mark.parametrize("level", [0, 0.1, 1e9 / 7])
def test_a_constant_series_has_no_estimate(level):
    assert np.isnan(local_whittle()(Observed(np.full(SHOCKS.size, level)))).all()


def test_an_empty_search_range_is_refused():
    with pytest.raises(SettingsError, match="put lower below upper"):
        local_whittle(lower=1, upper=1)
