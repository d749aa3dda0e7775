import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.numerics.draws import generator
from longboot.sample import Observed
from tests import reference


def series(n=64):
    return reference.arfima_filter(np.random.default_rng(1).standard_normal(n), 0.4)


def fit(x, k=5):
    spec = {"kind": "local_periodogram", "k": k, "pilot": {"kind": "local_whittle", "m": 12}}
    return build(Bootstrap, spec, x.size).fit(Observed(x))


@pytest.mark.parametrize(("n", "k"), [(64, 1), (64, 5), (64, 31), (65, 32)])
def test_ordinates_are_rescaled_neighbours_with_equal_chances(n, k):
    x = series(n)
    power = reference.periodogram(x, n - 1)
    d = reference.local_whittle(power[:12])
    resampler = fit(x, k)
    assert resampler.model.d == pytest.approx(d)
    for j, drawn in enumerate(resampler.draw(1000, generator(1)).periodogram(n // 2).T, 1):
        neighbours = [abs(j + s) for s in range(-k, k + 1) if s != -j]
        distinct, ways = np.unique(neighbours, return_counts=True)
        pool = power[distinct - 1] * (distinct / j) ** (2 * d)
        picked = np.abs(drawn[:, None] - pool).argmin(axis=1)
        assert_allclose(drawn, pool[picked], rtol=1e-6)
        assert (
            stats.chisquare(
                np.bincount(picked, minlength=pool.size), 1000 * ways / ways.sum()
            ).pvalue
            > 1e-5
        )


def test_frequencies_are_drawn_independently():
    drawn = fit(series()).draw(4000, generator(1)).periodogram(12)
    assert np.abs(np.corrcoef(drawn.T) - np.eye(12)).max() < 4.5 / np.sqrt(4000)


def test_a_larger_bandwidth_leaves_earlier_ordinates_and_later_batches_alone():
    def second_batch(m):
        resampler, rng = fit(series()), generator(1)
        resampler.draw(99, rng).periodogram(m)
        return resampler.draw(99, rng).periodogram(m)

    assert_array_equal(second_batch(5), second_batch(30)[:, :5])


@pytest.mark.parametrize(("level", "scale"), [(1e9, 1), (0, 1e-100), (0, 1e100)])
def test_ordinates_follow_scale_and_ignore_location(level, scale):
    plain, moved = (
        fit(x).draw(20, generator(1)).periodogram(10) for x in (series(), level + scale * series())
    )
    assert_allclose(moved / scale**2, plain, rtol=1e-4)
