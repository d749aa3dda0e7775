"""Breaks and seasons in the mean, and what the truth says of them."""

import numpy as np
import pytest
from scipy import stats

import longboot
from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.statistics.nulls import CONSTANT_MEAN, SHORT_MEMORY
from longboot.targets import MEAN

NOISE = {"d": 0.2, "ar": 0.3, "sigma": 2, "mean": 5, "slope": 0.1}


def dgp(kind, n=100, **settings):
    return build(Dgp, {"kind": kind, **settings}, n)


def level(kind, n, **settings):
    """What a DGP adds to the `arfima` series that the same random numbers give."""
    both = [dgp(kind, n, **NOISE, **settings), dgp("arfima", n, **NOISE)]
    first, second = (process.draw(n, 1, np.random.default_rng(1))[0] for process in both)
    return first - second


@pytest.mark.parametrize(("at", "before"), [(0.5, 50), (0.29, 29), (0.015, 1), (0.999, 99)])
def test_a_break_adds_size_times_sigma_after_its_date(at, before):
    expected = [0] * before + [-3] * (100 - before)
    assert level("mean_break", 100, size=-1.5, at=at) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("period", "cycle"), [(2, [-3, 3]), (4, [0, -3, 0, 3])])
def test_a_season_adds_a_cosine(period, cycle):
    found = level("seasonal", 16, period=period, amplitude=1.5)
    assert found == pytest.approx(np.resize(cycle, 16), abs=1e-12)


@pytest.mark.parametrize("has_noise", [False, True])
@pytest.mark.parametrize(
    "spec",
    [
        {"kind": "mean_break", "size": 3, "at": 0.3},
        {"kind": "seasonal", "amplitude": 3, "period": 12},
        {"kind": "seasonal", "amplitude": 3, "period": 7.5},
    ],
)
def test_the_sample_mean_is_unbiased_for_the_true_mean(spec, has_noise):
    n, spec = 15, spec | NOISE
    process = dgp("added_noise", n, signal=spec) if has_noise else build(Dgp, spec, n)
    means = process.draw(n, 20_000, np.random.default_rng(1)).mean(axis=1)
    assert abs(means.mean() - MEAN.true_value(process.truth(), n, {})) < 3.5 * stats.sem(means)


@pytest.mark.parametrize(
    ("kind", "settings", "holds"),
    [
        ("level_shifts", {}, False),
        ("level_shifts", {"shifts": 0}, True),
        ("level_shifts", {"size": 0}, True),
        ("mean_break", {"size": -1}, False),
        ("mean_break", {"size": 0}, True),
        ("seasonal", {}, None),
        ("seasonal", {"amplitude": 0}, True),
    ],
)
def test_the_truth_says_whether_the_level_is_constant(kind, settings, holds):
    truth = dgp(kind, **settings).truth()
    assert CONSTANT_MEAN.holds_in(truth) is holds
    assert SHORT_MEMORY.holds_in(truth) is holds


@pytest.mark.parametrize("settings", [{"shifts": 0}, {"size": 0}])
def test_no_shifts_leave_the_noise_alone(settings):
    assert not level("level_shifts", 50, **settings).any()


@pytest.mark.parametrize(("at", "message"), [(0.001, "no observation on one side"), (50, "1")])
def test_a_break_outside_the_series_is_refused(at, message):
    with pytest.raises(SettingsError, match=f"at: .*{message}"):
        dgp("mean_break", at=at)


@pytest.mark.parametrize("d", [-1, -1.4, -3.5])
def test_a_zero_start_serves_an_overdifferenced_series(d):
    x = dgp("arfima", d=d, start="zero").draw(100, 1, np.random.default_rng(1))
    summed = dgp("arfima", d=d + 1, start="zero").draw(100, 1, np.random.default_rng(1))
    assert x.cumsum(axis=1) == pytest.approx(summed, abs=1e-9)
    assert dgp("arfima", d=d, start="zero").truth().acf(1) == pytest.approx(d / (1 - d))
    with pytest.raises(longboot.InputError, match="start: zero"):
        longboot.simulate("arfima", 100, d=d)
