"""KPSS, the rescaled range and variance, and Lobato and Robinson's test."""

import math

import numpy as np
import pytest
from arch.unitroot import KPSS
from hypothesis import given, settings, strategies
from scipy import integrate, stats

import longboot
from longboot.components.build import SettingsError, build
from longboot.numerics.bridge_laws import cramer_von_mises_tails, range_tails
from longboot.sample import Observed, Ordinates
from longboot.statistics import Statistic
from tests import reference

OF_PARTIAL_SUMS = ["kpss", "rescaled_range", "rescaled_variance"]
KINDS = [*OF_PARTIAL_SUMS, "lobato_robinson"]


def make(kind, n, **chosen):
    return build(Statistic, {"kind": kind} | chosen, n)


def plain(x, lags):
    """The three statistics of partial sums, from the weighted autocovariances."""
    n, centred = x.size, x - x.mean()
    acvf = reference.autocovariances(centred, lags)
    variance = 2 * acvf @ (1 - np.arange(lags + 1) / (lags + 1)) - acvf[0]
    sums = np.cumsum(centred) / math.sqrt(n * variance)
    return [np.mean(sums**2), sums.max() - sums.min(), sums.var()]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(n=strategies.integers(4, 80), share=strategies.floats(0, 1), seed=strategies.integers(0, 99))
def test_partial_sum_statistics_follow_their_formulas_at_any_lag(n, share, seed):
    x, lags = np.random.default_rng(seed).standard_normal(n), round(share * (n - 1))
    found = [make(kind, n, lags=lags)(Observed(x))[0] for kind in OF_PARTIAL_SUMS]
    assert found == pytest.approx(plain(x, lags), rel=1e-9)


@pytest.mark.parametrize("lags", [0, 5, 40])
def test_kpss_agrees_with_arch(lags):
    x = longboot.simulate("arfima", 300, d=0.3, seed=1)
    assert make("kpss", 300, lags=lags)(Observed(x))[0] == pytest.approx(KPSS(x, lags).stat)


def test_each_series_takes_its_own_lag_by_los_rule():
    x = np.array([longboot.simulate("arfima", 200, ar=ar, seed=2) for ar in (-0.5, 0.1, 0.9)])
    r = np.array([np.divide(*reference.autocovariances(y - y.mean(), 1)[::-1]) for y in x])
    lags = np.floor(300 ** (1 / 3) * np.abs(2 * r / (1 - r**2)) ** (2 / 3)).astype(int)
    assert len(set(lags)) == 3
    expected = [plain(y, q)[1] for y, q in zip(x, lags, strict=True)]
    assert make("rescaled_range", 200, lags="andrews")(Observed(x)) == pytest.approx(expected)


def test_too_many_lags_bring_a_warning_or_are_refused():
    assert make("kpss", 100, lags=25).caution(100) is None
    assert "at most 25" in make("kpss", 100, lags=26).caution(100)
    chosen = make("kpss", 100, lags="andrews")
    assert "at most 25" in next(chosen.warnings_about(Observed(np.arange(100.0))))
    assert not list(chosen.warnings_about(Observed(np.random.default_rng(3).standard_normal(100))))
    with pytest.raises(SettingsError, match="use 0 to 99"):
        make("kpss", 100, lags=100)


def test_lobato_robinson_is_the_slope_of_local_whittles_objective():
    x = longboot.simulate("arfima", 400, d=0.3, seed=4)
    power, c = reference.periodogram(x, 20), reference.centred_logs(20)
    low, high = (np.log(power @ np.exp(2 * d * c)) for d in (-1e-6, 1e-6))
    t = make("lobato_robinson", 400)(Ordinates(power[None], 400))[0]
    assert t == pytest.approx(-math.sqrt(20) / 2 * (high - low) / 2e-6)
    assert t > 0


@pytest.mark.parametrize("kind", KINDS)
def test_a_constant_series_has_no_value_and_spoils_no_other(kind):
    x = np.array([np.full(50, 0.1), np.random.default_rng(5).standard_normal(50)])
    statistic = make(kind, 50)
    p_values = statistic.p_value(Observed(x))
    assert np.isnan(p_values[0])
    assert p_values[1] == pytest.approx(statistic.p_value(Observed(1e6 - 1e3 * x[1]))[0])


@pytest.mark.parametrize(
    ("kind", "critical_values"),
    [
        ("kpss", {0.347: 0.1, 0.463: 0.05, 0.739: 0.01}),
        ("rescaled_variance", {0.1869: 0.05}),
        ("rescaled_range", {0.721: 0.01, 0.809: 0.05, 0.861: 0.1, 1.747: 0.1, 2.098: 0.01}),
        ("lobato_robinson", {1.645: 0.05, -1.645: 0.95}),
    ],
)
def test_p_values_at_the_published_critical_values_are_their_levels(kind, critical_values):
    """The tolerance is that of the KPSS table, which was simulated."""
    statistic, sample = make(kind, 50), Observed(np.zeros((len(critical_values), 50)))
    sample.once(statistic, lambda: np.array(list(critical_values)))
    assert statistic.p_value(sample) == pytest.approx(list(critical_values.values()), rel=0.03)


@pytest.mark.parametrize("kind", OF_PARTIAL_SUMS)
def test_p_values_are_uniform_on_long_white_noise(kind):
    sample = Observed(np.random.default_rng(6).standard_normal((500, 5000)))
    assert stats.kstest(make(kind, 5000).p_value(sample), "uniform").pvalue > 0.01


@pytest.mark.parametrize(
    ("tails", "mean"), [(cramer_von_mises_tails, 1 / 6), (range_tails, math.sqrt(math.pi / 2))]
)
def test_a_laws_two_series_meet_and_give_its_known_mean(tails, mean):
    left, right = tails(np.array([1 - 1e-13, 1]))[1]
    assert left == pytest.approx(right, rel=1e-9)
    assert integrate.quad(lambda x: tails(np.array(x))[1], 0, 12)[0] == pytest.approx(mean)
    assert np.array(tails(np.array([0.0, 1e6]))) == pytest.approx(np.eye(2)[::-1])


def test_the_cramer_von_mises_law_is_accurate_far_into_both_tails():
    """The references are the leading terms, whose relative errors fall as 1 / x and as x."""
    large, small = np.array([20.0, 100]), np.array([0.002, 0.005])
    above = 2 / math.pi**1.5 / np.sqrt(large) * np.exp(-(math.pi**2) * large / 2)
    below = math.sqrt(8 / math.pi) * np.exp(-1 / (8 * small))
    assert cramer_von_mises_tails(large)[1] / above == pytest.approx(1, abs=0.01)
    assert cramer_von_mises_tails(small)[0] / below == pytest.approx(1, abs=0.01)
