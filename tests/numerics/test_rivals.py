"""The likelihoods behind the verdict, against plain dense versions."""

import numpy as np
import pytest
from scipy.fft import dct
from scipy.signal import lfilter

import longboot
from longboot.numerics.rivals.evidence import Explanations
from longboot.numerics.rivals.likelihood import (
    BandSums,
    SpectrumGrid,
    bands_for,
    cosine_transform,
    regressor_gain,
)
from longboot.numerics.rivals.shifts import fit_shifts, shortest_regime
from longboot.sample import Observed


def ar1(n, phi, seed):
    return lfilter([1], [1, -phi], np.random.default_rng(seed).normal(size=n + 200))[200:]


def ar1_spectrum(phi, frequencies):
    return 1 / np.abs(1 - phi * np.exp(1j * frequencies)) ** 2


def left_by(x, regressors, phi):
    """The generalised sum of squares that a regression leaves, from the cosine transforms."""
    weights = ar1_spectrum(phi, np.pi * np.arange(1, x.size) / x.size) ** -0.5
    y, *design = (weights * dct(each, norm="ortho")[1:] for each in (x, *regressors))
    return y @ y if not design else np.linalg.lstsq(np.transpose(design), y)[1][0]


@pytest.mark.parametrize("n", [33, 100])
def test_the_transform_is_scipys(n):
    x = ar1(n, 0.5, n)
    np.testing.assert_allclose(cosine_transform(x), dct(x, norm="ortho")[1:], atol=1e-12)


def test_bands_give_the_likelihood_of_every_frequency():
    n, roots = 700, np.array([0.5, 0.6, 0.7])
    x, time = ar1(n, 0.6, 1) + np.linspace(0, 2, n), np.linspace(-1, 1, n)
    grid = SpectrumGrid(ar1_spectrum(roots[:, None], bands_for(n).frequencies), bands_for(n))
    every = np.pi * np.arange(1, n) / n
    squares = np.array([left_by(x, [], phi) for phi in roots])
    plain = -(np.log(ar1_spectrum(roots[:, None], every)).sum(1) + (n - 1) * np.log(squares)) / 2
    np.testing.assert_allclose(grid.log_likelihoods(BandSums.of(x)), plain, atol=0.3)
    shares = 1 - np.array([left_by(x, [time], phi) for phi in roots]) / squares
    line, _ = grid.trend_gains(BandSums.of(x))
    np.testing.assert_allclose(line, regressor_gain(shares, n - 1), atol=0.02)


@pytest.mark.parametrize("phi", [-0.3, 0, 0.6])
def test_each_shift_is_the_one_that_a_full_search_adds(phi):
    n = 90
    x = ar1(n, 0.3, 2) + 3 * (np.arange(n) >= 25) - 2 * (np.arange(n) >= 60)
    found = fit_shifts(x - x.mean(), np.array([phi]), np.zeros(1)).starts[:3, 0].tolist()
    starts, gap = [], shortest_regime(n)
    for _ in range(3):
        free = [k for k in range(gap, n - gap + 1) if all(abs(k - s) >= gap for s in starts)]
        steps = {k: [1.0 * (np.arange(n) >= s) for s in (*starts, k)] for k in free}
        starts.append(min(free, key=lambda k: left_by(x, steps[k], phi)))
    assert found == starts


def test_a_long_series_has_its_shifts_dated_to_the_observation():
    time = np.arange(10_003)
    x = ar1(time.size, 0.2, 3) + 8 * (time >= 3001) - 8 * (time >= 7777)
    assert Explanations(x).shift_starts() == [3001, 7777]


@pytest.mark.parametrize("scale", [1e-100, -1e100])
def test_the_evidence_does_not_depend_on_units(scale):
    x = ar1(300, 0.5, 4)
    expected = Explanations(x).log_evidence
    assert Explanations(scale * (x + 7)).log_evidence == pytest.approx(expected)


@pytest.mark.parametrize("n", [1000, 6000])
def test_a_rivals_spectrum_is_on_the_scale_of_the_periodogram(n):
    x = 50 * ar1(n, 0.9, 5)
    frequencies, spectrum = Explanations(x).spectrum("short_memory")
    power = Observed(x).periodogram(n // 20)[0]
    fitted = np.interp(2 * np.pi / n * np.arange(1, power.size + 1), frequencies, spectrum)
    assert np.mean(power / fitted) == pytest.approx(1, abs=3 / np.sqrt(power.size))


@pytest.mark.parametrize(("d", "ar"), [(0, 0), (0, 0.4), (0.3, 0)])
def test_d_under_shifts_is_robust_to_them(d, ar):
    rows = [longboot.simulate("level_shifts", 1000, d=d, ar=ar, seed=seed) for seed in range(100)]
    _, lower, upper = np.transpose([Explanations(x).d_under_shifts() for x in rows])
    assert np.mean((lower <= d) & (d <= upper)) >= 0.95 - 3 * np.sqrt(0.95 * 0.05 / 100)
    assert np.median(upper - lower) < 0.7


def test_bursts_of_variance_are_not_taken_for_shifts():
    rng = np.random.default_rng(6)
    rows = [np.exp(0.3 * ar1(1500, 0.95, seed)) * rng.normal(size=1500) for seed in range(40)]
    evidence = [Explanations(x).log_evidence for x in rows]
    assert sum(each["shifts"] > each["short_memory"] + np.log(3) for each in evidence) <= 4
