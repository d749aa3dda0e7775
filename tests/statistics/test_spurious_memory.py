"""Qu's test against spurious memory, Shao's for a change in the mean, and their tabled laws."""

import math

import numpy as np
import pytest
from hypothesis import given, settings, strategies

import longboot
from longboot.components.build import SettingsError, build
from longboot.sample import Observed, Ordinates
from longboot.series.reading import read_series
from longboot.statistics import Statistic
from longboot.statistics.tabled_laws import tabled_law
from tests import reference
from tests.statistics import tabulate


def make(kind, n, **chosen):
    return build(Statistic, {"kind": kind} | chosen, n)


def simulated(count, n, kind="arfima", **chosen):
    rng = np.random.default_rng(1)
    return Observed([longboot.simulate(kind, n, seed=rng, **chosen) for _ in range(count)])


def assert_rate(events, expected):
    assert abs(np.mean(events) - expected) < 3.5 * math.sqrt(
        expected * (1 - expected) / events.size
    )


def plain_qu(x, m, trim):
    power, c = reference.periodogram(x, m), reference.centred_logs(m)
    z = np.arange(1, m + 1) ** (2 * reference.local_whittle(power, -0.5, 1)) * power
    terms = c * (z / z.mean() - 1) / np.linalg.norm(c)
    return max(abs(terms[:k].sum()) for k in range(round(trim * m), m + 1))


def plain_shao(x):
    def ratio(k):
        squares = sum(np.sum(np.cumsum(part - part.mean()) ** 2) for part in (x[:k], x[k:]))
        return x.size**1.5 * abs(x[:k].mean() - x[k:].mean()) / math.sqrt(squares)

    return max(ratio(k) for k in range(x.size) if 15 * x.size <= 100 * k <= 85 * x.size)


@pytest.mark.parametrize(("n", "m", "trim"), [(500, 77, 0.05), (501, 78, 0.02)])
def test_qu_follows_its_formula_with_the_default_bandwidth_and_trim(n, m, trim):
    sample = simulated(12, n, d=0.3)
    expected = [plain_qu(x, m, trim) for x in sample.values]
    assert make("qu", n)(sample) == pytest.approx(expected)
    assert make("qu", n)(Ordinates(sample.periodogram(m), n)) == pytest.approx(expected, rel=1e-4)


def test_the_nile_minima_show_neither_spurious_memory_nor_a_change_in_the_mean():
    x = read_series("nile").values
    qu, shao = longboot.test(x, "qu"), longboot.test(x, "mean_change")
    assert (qu.statistic, shao.statistic) == pytest.approx((plain_qu(x, 94, 0.02), plain_shao(x)))
    assert min(qu.p_value, shao.p_value) > 0.1
    assert longboot.test(x, "qu:prewhiten=true").statistic == pytest.approx(qu.statistic)
    assert longboot.test(x, "kpss").p_value < 0.001


def test_only_the_unfiltered_test_reads_the_periodogram_alone():
    assert make("qu", 100).view == "periodogram"
    assert make("qu", 100, prewhiten=True).view == "values"


@pytest.mark.parametrize("arma", [{"ar": 0.6}, {"ma": 0.8}, {"ar": -0.6, "ma": -0.5}])
def test_prewhitening_recovers_the_fractional_noise(arma):
    shocks = np.random.default_rng(2).standard_normal(4000)
    polynomials = {key: (value,) for key, value in arma.items()}
    coloured = Observed(reference.arfima_filter(shocks, 0.2, **polynomials))
    expected = plain_qu(reference.arfima_filter(shocks, 0.2), 1500, 0.02)
    assert make("qu", 4000, m=1500)(coloured)[0] > expected + 0.5
    filtered = make("qu", 4000, m=1500, prewhiten=True)(coloured)[0]
    assert filtered == pytest.approx(expected, abs=0.25)


def test_a_root_near_one_is_not_filtered_out():
    walk = simulated(1, 3000, d=1.2)
    assert make("qu", 3000, prewhiten=True)(walk) == pytest.approx(make("qu", 3000)(walk))


def test_qu_has_no_p_value_at_a_trim_without_a_table():
    has = [make("qu", 100, trim=trim).has_p_value() for trim in (0.02, 0.03, 0.05, 0.1)]
    assert has == [True, False, True, False]


@pytest.mark.parametrize(("n", "chosen"), [(100, {"m": 2}), (8, {"prewhiten": True})])
def test_qu_refuses_too_little_data(n, chosen):
    with pytest.raises(SettingsError, match="use at least"):
        make("qu", n, **chosen)


def test_qus_law_passes_through_his_critical_values_and_fits_a_fresh_simulation():
    draws = tabulate.qu_draws(2000, steps=4001)
    for (trim, published), column in zip(tabulate.QU_CRITICAL_VALUES.items(), draws.T, strict=True):
        law = tabled_law("qu")
        assert law.upper_tail(np.array(published), trim) == pytest.approx(tabulate.QU_LEVELS)
        for level in 0.03, 0.25, 0.65:
            assert_rate(law.upper_tail(column, trim) < level, level)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    n=strategies.integers(5, 120),
    size=strategies.sampled_from([0, 1, 1e6]),
    seed=strategies.integers(0, 99),
)
def test_mean_change_follows_its_formula_after_a_break_of_any_size(n, size, seed):
    x = np.random.default_rng(seed).standard_normal(n) + size * (np.arange(n) > n / 2)
    assert make("mean_change", n)(Observed(x))[0] == pytest.approx(plain_shao(x))


def test_shaos_law_agrees_with_memochange_and_with_a_simulation_between_its_rows():
    """memochange's 5% points are simulated too. The margin is 3 standard errors at 10,000 draws."""
    law = tabled_law("mean_change")
    at_five_percent = law.upper_tail(np.array([33.42, 40.43, 48.17]), np.array([0, 0.2, 0.4]))
    assert at_five_percent == pytest.approx(0.05, abs=0.0065)
    p_values = law.upper_tail(tabulate.mean_change_draws(0.45, 4000, n=500), 0.45)
    for level in 0.03, 0.25, 0.65:
        assert_rate(p_values < level, level)


@pytest.mark.parametrize(("name", "parameter"), [("qu", 0.02), ("mean_change", 0.33)])
def test_a_tabled_p_value_falls_from_one_to_zero_and_needs_a_tabled_parameter(name, parameter):
    law, values = tabled_law(name), np.append(np.geomspace(1e-3, 1e3, 500), np.inf)
    p_values = law.upper_tail(values, parameter)
    assert np.all(np.diff(p_values) <= 0)
    assert p_values[0] > 0.999
    assert p_values[-1] == 0
    assert np.isnan(law.upper_tail(values, 0.6)).all()


@pytest.mark.parametrize("kind", ["qu", "mean_change"])
def test_an_estimate_of_d_outside_the_valid_range_brings_a_warning(kind):
    statistic = make(kind, 500)
    assert "valid for -0.5 < d < 0.5" in next(statistic.warnings_about(simulated(1, 500, d=0.9)))
    assert not list(statistic.warnings_about(simulated(1, 500, d=0.2)))


@pytest.mark.parametrize("spec", ["qu", "mean_change", {"kind": "qu", "prewhiten": True}])
def test_a_constant_series_has_no_value_and_spoils_no_other(spec):
    x = np.array([np.full(80, 0.1), np.random.default_rng(5).standard_normal(80)])
    statistic = build(Statistic, spec, 80)
    p_values = statistic.p_value(Observed(x))
    assert np.isnan(p_values[0])
    assert p_values[1] == pytest.approx(statistic.p_value(Observed(1e6 - 1e3 * x[1]))[0])
