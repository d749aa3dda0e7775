"""The exact local Whittle search and its transforms, against filtering each series at each d."""

import numpy as np
import pytest
from scipy import optimize, signal

from longboot.numerics import tapers
from longboot.numerics.exact_whittle import minimise_exact_whittle
from longboot.numerics.fractional_transform import exponential_mixture, transform_products

FRACTIONS = np.array([-0.5, -0.2, 0.0, 1e-9, 0.3, 0.5])


def weights(d, n):
    lags = np.arange(1, n)
    return np.append(1, np.cumprod((lags - 1 - d) / lags))


def transform(x, d, m):
    filtered = signal.fftconvolve(x, weights(d, x.size))[: x.size]
    return np.fft.rfft(filtered)[1 : m + 1]


def objective(d, x, m, shift_level):
    share = (1 - np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2 if shift_level else 0
    power = np.abs(transform(x - share * x[0], d, m)) ** 2
    return np.log(power.sum()) - 2 * d * np.log(2 * np.pi / x.size * np.arange(1, m + 1)).mean()


def hard_series(n):
    """Return series with d from -1 to 2.2: plain, around large means and around trends."""
    rng, time = np.random.default_rng(n), np.arange(n) / n
    levels = [0, 20, 1e4, 30 * time, 1e3 * (time - 0.4) ** 2]
    return np.array(
        [
            np.convolve(rng.standard_normal(n), weights(-d, n))[:n] + level
            for d in (-1, -0.3, 0.5, 0.65, 1.4, 2.2)
            for level in levels
        ]
    )


@pytest.mark.parametrize("n", [4, 500, 20_000])
@pytest.mark.parametrize("error", [1e-7, 1e-12])
def test_the_mixture_gives_the_binomial_weights(n, error):
    rates, mixture = exponential_mixture(FRACTIONS, n, error)
    found = mixture @ np.exp(-np.outer(rates, np.arange(n - 1)))
    np.testing.assert_allclose(found, [weights(f, n)[1:] for f in FRACTIONS], rtol=3 * error)


@pytest.mark.parametrize(("n", "m"), [(5, 2), (130, 64), (131, 65), (400, 200)])
@pytest.mark.parametrize("orders", [range(1), range(-2, 1), range(-1, 4)])
def test_the_products_are_those_of_the_filtered_series(n, m, orders):
    x = np.random.default_rng(1).standard_normal((35, n)).cumsum(axis=1)
    found = transform_products(x, m, FRACTIONS, orders, with_level=True, error=1e-13)
    for row in (0, 34):
        for k in orders:
            for node, f in enumerate(FRACTIONS):
                own, level = transform(x[row], k + f, m), transform(np.ones(n), k + f, m)
                plain = np.real([np.vdot(own, own), np.vdot(own, level), np.vdot(level, level)])
                # At d = 0 the level's transform vanishes, and the reference gives rounding noise.
                expected = pytest.approx(plain, rel=1e-8, abs=1e-15 * plain[0])
                assert found[row, k - orders.start, :, node] == expected


@pytest.mark.parametrize("shift_level", [False, True])
@pytest.mark.parametrize(("n", "m"), [(30, 6), (200, 70)])
def test_the_search_finds_the_lowest_point(n, m, shift_level):
    x, grid = hard_series(n), np.linspace(-1, 2.2, 65)
    lower, upper = np.full(len(x), grid[0]), np.full(len(x), grid[-1])
    found = minimise_exact_whittle(x, m, lower, upper, 1e-12, shift_level)
    with_rivals = 0
    for row, d in zip(x, found, strict=True):
        rest = (row, m, shift_level)
        values = np.array([objective(point, *rest) for point in grid])
        valleys = signal.argrelmin(np.r_[np.inf, values, np.inf])[0] - 1
        with_rivals += valleys.size > 1
        best = min(
            optimize.minimize_scalar(
                objective,
                bounds=np.clip([grid[i] - 0.05, grid[i] + 0.05], -1, 2.2),
                args=rest,
                options={"xatol": 1e-9},
            ).fun
            for i in valleys
        )
        assert objective(d, *rest) < best + 1e-9
    assert with_rivals >= 3
    rough = minimise_exact_whittle(x, m, lower, upper, 1e-6, shift_level)
    assert rough == pytest.approx(found, abs=1e-6)


def test_no_bit_depends_on_the_bounds_of_other_rows():
    x = np.vstack([hard_series(100), hard_series(101)[:, 1:]])
    lower = np.linspace(-3, 3, len(x))
    together = minimise_exact_whittle(x, 20, lower, lower + 0.7, 1e-12, True)
    for row in range(len(x)):
        own = slice(row, row + 1)
        assert (
            minimise_exact_whittle(x[own], 20, lower[own], lower[own] + 0.7, 1e-12, True)
            == together[row]
        )


@pytest.mark.parametrize(("n", "m"), [(6, 2), (65, 30), (500, 56), (600, 255), (600, 256)])
def test_the_tapered_periodogram_is_the_plain_sum(n, m):
    x, t = np.random.default_rng(2).standard_normal((3, n)), np.arange(1, n)
    taper = 1 - np.exp(-2j * np.pi * (t - 0.5) / (n - 1))
    waves = np.exp(-2j * np.pi / (n - 1) * np.outer(t, np.arange(1, m + 1)))
    plain = np.abs(np.diff(x) * taper @ waves) ** 2
    np.testing.assert_allclose(tapers.tapered_power(x, "hurvich_chen", m), plain, rtol=1e-8)


@pytest.mark.parametrize("d", [-1.5, -0.5, 0.5, 1.5])
def test_a_minimum_where_two_pieces_meet_is_found(d):
    """The series are integrated impulses, whose minima step across the joint."""
    x = np.array([weights(-d - shift, 300) for shift in np.linspace(-0.1, 0.1, 41)])
    found = minimise_exact_whittle(x, 40, np.full(41, d - 0.3), np.full(41, d + 0.3), 1e-12)
    assert found.min() < d - 0.02 < d + 0.02 < found.max()
    for row, best in zip(x, found, strict=True):
        values = [objective(best + move, row, 40, False) for move in (0, -1e-5, 1e-5)]
        assert np.argmin(values) == 0
