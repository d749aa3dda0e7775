import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize_scalar

from longboot.numerics.local_whittle import minimise_local_whittle
from tests import reference


def periodograms(m, spikiness=0, count=140):
    rng = np.random.default_rng(m)
    slopes = np.arange(1, m + 1) ** rng.uniform(-5, 3, (count, 1))
    return (
        slopes
        * rng.exponential(size=(count, m))
        * np.exp(spikiness * rng.standard_normal((count, m)))
    )


def solve(power, lower=-1, upper=2.2, precision=1e-12):
    return minimise_local_whittle(
        power, reference.centred_logs(power.shape[1]), lower, upper, precision
    )


@pytest.mark.parametrize("m", [2, 3, 15, 200])
@pytest.mark.parametrize("spikiness", [0, 8])
@pytest.mark.parametrize("bounds", [(-1, 2.2), (-10, 10), (0.5, 0.6)])
def test_the_root_of_the_score_is_found(m, spikiness, bounds):
    power = periodograms(m, spikiness)
    expected = [reference.local_whittle(row, *bounds) for row in power]
    assert_allclose(solve(power, *bounds), expected, rtol=0, atol=1e-10)
    assert_allclose(solve(power, *bounds, precision=1e-6), expected, rtol=0, atol=1e-5)


def test_the_root_is_what_a_scalar_optimiser_finds():
    power, c = periodograms(15, count=10), reference.centred_logs(15)

    def objective(d, row):
        return np.log(row @ np.exp(2 * d * c))

    expected = [minimize_scalar(objective, bounds=(-1, 2.2), args=(row,)).x for row in power]
    assert_allclose(solve(power), expected, atol=2e-5)


def test_a_lone_spike_gives_a_bound_exactly():
    assert_array_equal(solve(np.eye(8)), np.where(reference.centred_logs(8) < 0, 2.2, -1))


@pytest.mark.parametrize("bad", [0, np.nan, np.inf])
def test_a_row_without_an_answer_is_nan_and_leaves_the_others_alone(bad):
    power = periodograms(8)
    expected = solve(power)
    power[3], expected[3] = bad, np.nan
    assert_array_equal(solve(power), expected)


def test_a_row_does_not_depend_on_its_batch():
    power = periodograms(15, spikiness=3)
    assert_allclose(solve(power), [solve(row[None])[0] for row in power], rtol=0, atol=1e-13)
