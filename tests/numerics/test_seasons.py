"""Finding seasons, and removing them without harm to the trend or to the memory."""

import numpy as np
import pytest
from scipy.ndimage import median_filter
from scipy.signal import lfilter

from longboot.numerics import cycles, harmonics
from longboot.numerics.harmonics import Regression
from longboot.numerics.seasons import (
    Season,
    found_seasons,
    given_season,
    sharp_seasons,
    usual_seasons,
    without_seasons,
)

pytestmark = pytest.mark.filterwarnings("error")
MONTHS = usual_seasons("month")


def noise(ar, n, count=1):
    shocks = np.random.default_rng(1).standard_normal((count, n + 200))
    return lfilter([1], [1, *-np.array(ar)], shocks)[:, 200:]


def sawtooth(period, n):
    return np.arange(n) % period / period - 0.5


def periods(seasons):
    return [season.period for season in seasons]


def test_the_usual_seasons_follow_from_the_step():
    assert [(each.name, each.period) for each in usual_seasons("day")] == [
        ("week", 7),
        ("year", 365.2425),
    ]
    assert periods(usual_seasons("quarter")) == [4]
    assert usual_seasons("year") == []


@pytest.mark.parametrize("block", [2**20, 100])
def test_the_fit_is_generalized_least_squares_whole_or_in_blocks(block, monkeypatch):
    monkeypatch.setattr(harmonics, "_BLOCK", block)
    n, t, x = 70, np.arange(70), noise([0.8], 70)[0]
    waves = [wave(2 * np.pi * k * t / 9.3) for k in (1, 3) for wave in (np.cos, np.sin)]
    design = np.column_stack([*waves, np.ones(n), t])
    weighted = np.linalg.solve(0.8 ** np.abs(t[:, None] - t), design).T
    expected = np.linalg.solve(weighted @ design, weighted @ x)[:4]
    fit = Regression(n, [Season(9.3, harmonics=(1, 3))]).fit(x, 0.8)
    assert fit.coefficients == pytest.approx(expected)


@pytest.mark.parametrize("ar", [[0], [0.9], [1.7, -0.8], [1], [2, -1]], ids=str)
@pytest.mark.parametrize("search", [sharp_seasons, lambda x: found_seasons(x, MONTHS)])
def test_few_seasons_are_found_in_short_series_that_have_none(ar, search):
    count = 150
    rate = np.mean([bool(search(x)) for x in noise(ar, 60, count)])
    assert rate <= 0.02 + 3 * np.sqrt(0.02 * 0.98 / count)


def test_only_the_candidates_that_are_there_are_found():
    x = noise([0.5], 1000)[0] + 3 * sawtooth(7, 1000)
    assert found_seasons(x, usual_seasons("day")) == [Season(7, "week", (1, 2, 3))]


def test_a_candidate_needs_two_cycles():
    assert found_seasons(noise([0], 23)[0] + 99 * sawtooth(12, 23), MONTHS) == []


@pytest.mark.parametrize("period", [2, 4, 7, 12, 24])
def test_the_peaks_of_a_pattern_are_one_season_with_a_whole_period(period):
    assert periods(sharp_seasons(noise([1], 500)[0] + 30 * sawtooth(period, 500))) == [period]


def test_unrelated_peaks_are_seasons_of_their_own():
    t = np.arange(1000)
    x = noise([0.5], 1000)[0] + 3 * np.sin(2 * np.pi * t / 7.3) + 3 * np.sin(2 * np.pi * t / 40)
    assert periods(sharp_seasons(x)) == pytest.approx([7.3, 40], abs=0.01)


def test_a_cycle_that_wanders_is_seldom_a_season():
    found = [bool(sharp_seasons(x)) for x in noise([1.6, -0.9], 300, 100)]
    assert np.mean(found) <= 0.02 + 3 * np.sqrt(0.02 * 0.98 / 100)


def test_a_long_smooth_season_loses_few_harmonics_and_a_jagged_one_its_aliases_too():
    x, t = noise([0.3], 2000)[0], np.arange(2000)
    assert len(given_season(x + 30 * np.sin(2 * np.pi * t / 52.18), 52.18).harmonics) <= 3
    assert given_season(x + 30 * sawtooth(52.18, 2000), 52.18).harmonics[-1] > 52


@pytest.mark.parametrize("period", [2, 12])
def test_a_periodic_series_with_an_unfinished_cycle_leaves_its_line(period):
    line, pattern = 5 + 0.3 * np.arange(101), sawtooth(period, 101)
    x = line + pattern - pattern[:period].mean()
    assert periods(sharp_seasons(x)) == [period]
    assert without_seasons(x[None], [given_season(x, period)])[0] == pytest.approx(line)


@pytest.mark.parametrize("power", [0, 1, 2, 3])
def test_a_smooth_curve_has_no_season(power):
    x = np.arange(100.0) ** power
    assert found_seasons(x, MONTHS) == sharp_seasons(x) == []


def test_removal_leaves_neither_a_peak_nor_a_hole():
    rows = noise([0], 240, 200)
    left = without_seasons(rows + 20 * sawtooth(12, 240), MONTHS)
    power = np.abs(np.fft.rfft(left)[:, 20:120:20]) ** 2 / 240
    # The noise has a spectrum of 1, and its own ordinates have a standard deviation of 1.
    assert power.mean() == pytest.approx(1, abs=3 / np.sqrt(power.size))


@pytest.mark.parametrize("unit", [1e-100, 1e100])
def test_units_do_not_matter(unit):
    x = noise([0.5], 200)[0] + 9 * sawtooth(12, 200)
    assert sharp_seasons(unit * x) == sharp_seasons(x) != []
    scaled = without_seasons(unit * x[None], MONTHS) / unit
    assert scaled == pytest.approx(without_seasons(x[None], MONTHS))


def test_the_running_median_is_scipys():
    power = noise([0], 99)[0] ** 2
    for ours, theirs in [("reflect", "mirror"), ("symmetric", "reflect")]:
        expected = median_filter(power, 31, mode=theirs)
        assert np.array_equal(cycles.running_median(power, 15, ours), expected)
