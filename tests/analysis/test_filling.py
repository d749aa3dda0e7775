"""Drawing missing values, and pooling the results of the completed series."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.linalg import toeplitz

import longboot
from longboot.analysis import pooling
from longboot.analysis.answer import Analysis
from longboot.analysis.calibration import CalibrationFiles
from longboot.analysis.methods import default_requests, reported_methods
from longboot.analysis.results import apply_methods, apply_to_each
from longboot.errors import InputError
from longboot.numerics import conditional
from longboot.numerics.conditional import Gaps, to_cosines
from longboot.numerics.cycles import steady_cycles
from longboot.numerics.imputation import complete, joint_step
from longboot.numerics.models import ArfimaModel
from longboot.reporting.analysis.plot import draw
from longboot.sample import Replications
from longboot.series.base import TimeSeries
from longboot.study.gate import Request

N = 200
RUN, SCATTERED = slice(70, 110), np.random.default_rng(0).permutation(np.arange(1, N - 1))[:40]


def without(x, places):
    values = np.array(x, float)
    values[places] = np.nan
    return values


def noise(d=0.3, seed=1, n=N):
    return longboot.simulate("arfima", n, d=d, seed=seed)


def analyse(values, estimators=(), bootstraps=(), inferences=(), statistics=(), seed=1, **options):
    series = TimeSeries(values, "a test", None, None, "observation", [])
    request = Request(list(estimators), list(bootstraps), list(inferences), list(statistics))
    return Analysis.of(series, request, seed, **options)


def gaps_and_precisions(n, d):
    """Two runs and some single gaps, with the precisions of fractional noise of free level."""
    missing = np.zeros(n, bool)
    missing[[1, 3, 4, n - 2]] = missing[n // 2 : n // 2 + n // 5] = True
    return missing, np.append(0, (2 * np.sin(np.pi * np.arange(1, n) / (2 * n))) ** (2 * d))


def law_of_draws(missing, x, line, precisions):
    """The mean and the covariance of the missing values' draw, which is linear in the normals."""
    gaps, transforms = Gaps(missing), (to_cosines(x), to_cosines(line))
    units = np.vstack([np.zeros(x.size + 1), np.eye(x.size + 1)])
    steps = np.array([joint_step(gaps, *transforms, precisions, each)[0] for each in units])
    return x[missing] + steps[0], (steps[1:] - steps[0]).T @ (steps[1:] - steps[0])


def kriging(missing, x, line, covariance):
    """The dense Gaussian formula, with flat priors on the level and the slope."""
    seen, design = ~missing, np.column_stack([np.ones(x.size), line])
    inverse = np.linalg.inv(covariance[np.ix_(seen, seen)])
    weights = covariance[np.ix_(missing, seen)] @ inverse
    unknown = np.linalg.inv(design[seen].T @ inverse @ design[seen])
    rest = design[missing] - weights @ design[seen]
    mean = weights @ x[seen] + rest @ unknown @ design[seen].T @ inverse @ x[seen]
    spread = covariance[np.ix_(missing, missing)] - weights @ covariance[np.ix_(seen, missing)]
    return mean, spread + rest @ unknown @ rest.T


@pytest.mark.parametrize("d", [-0.4, 0.4, 1.3])
@pytest.mark.parametrize("is_iterative", [False, True])
def test_a_draw_has_the_law_of_the_dense_gaussian_formula(d, is_iterative, monkeypatch):
    if is_iterative:
        monkeypatch.setattr(conditional, "_MOST_SOLVED_DIRECTLY", 0)
        monkeypatch.setattr(conditional, "_TOLERANCE", 0)
    n = 40
    (missing, precisions), x, line = gaps_and_precisions(n, d), noise(n=n), np.arange(float(n))
    basis = np.sqrt(2 / n) * np.cos(np.pi / n * np.outer(line + 0.5, np.arange(1, n)))
    expected = kriging(missing, x, line, basis / precisions[1:] @ basis.T + 1)
    for found, value in zip(law_of_draws(missing, x, line, precisions), expected, strict=True):
        np.testing.assert_allclose(found, value, atol=2e-3 if is_iterative else 1e-7)


def test_the_cosine_model_is_close_to_exact_fractional_noise():
    (missing, precisions), x, line = gaps_and_precisions(N, 0.4), noise(0.4), np.arange(float(N))
    exact = toeplitz(ArfimaModel(d=0.4).autocovariances(N - 1))
    mean, covariance = law_of_draws(missing, x, line, precisions)
    exact_mean, exact_covariance = kriging(missing, x, line, exact)
    np.testing.assert_allclose(mean, exact_mean, atol=0.1)  # The shocks' deviation is 1.
    np.testing.assert_allclose(covariance, exact_covariance, atol=0.05)


def test_conjugate_gradients_stop_within_a_fraction_of_a_standard_deviation(monkeypatch):
    missing, precisions = gaps_and_precisions(3000, 0.9)
    gaps = Gaps(missing)
    force = np.sqrt(precisions) * np.random.default_rng(1).standard_normal((1, 3000))
    step = gaps.steps(force, precisions)[0]
    monkeypatch.setattr(conditional, "_MOST_SOLVED_DIRECTLY", 3000)
    error = gaps.transforms(step - gaps.steps(force, precisions)[0])
    assert 0 < precisions @ error**2 < 0.1**2


@pytest.mark.parametrize(("d", "places"), [(0, RUN), (0.9, RUN), (0.9, SCATTERED)])
def test_filling_leaves_d_where_it_was_on_average(d, places):
    """Straight lines move the first case by about 0.3, and the series' mean moves the others."""
    estimator = reported_methods(default_requests(N), N)[0].estimator
    changes = []
    for seed in range(40):
        x = noise(d, seed)
        filled = complete(without(x, places), 3, np.random.default_rng([seed, 1]))
        estimates = estimator(Replications(np.vstack([x, filled])))
        changes.append(estimates[1:].mean() - estimates[0])
    assert abs(np.mean(changes)) < 3 * stats.sem(changes) < 0.08


@pytest.mark.parametrize("places", [RUN, SCATTERED], ids=["run", "scattered"])
def test_the_draws_carry_a_trend_and_a_season_through_the_gaps(places):
    signal = 0.5 * np.arange(N) + 8 * np.resize([-3, -2, 0, 1, 2, 4, 3, 2, 0, -1, -2, -4], N)
    filled = complete(without(signal + noise(0), places), 20, np.random.default_rng(2))
    errors = (filled - signal)[:, places]
    assert 0.8 < np.sqrt(np.mean(errors**2)) < 1.6  # The noise's is 1, and the season's is 19.


def test_cycles_are_found_at_their_periods_and_none_in_a_random_walk():
    times = np.delete(np.arange(float(N)), SCATTERED)
    walk = noise(1)[times.astype(int)]
    assert steady_cycles(times, walk) == []
    found = steady_cycles(times, walk + 9 * np.sin(2 * np.pi * times / 7.3))
    assert [2 * np.pi / each for each in found] == pytest.approx([7.3], abs=0.02)


def test_normal_intervals_and_tests_are_pooled_by_the_textbook_rule():
    estimates, errors = np.array([0.1, 0.3, 0.25, 0.45, 0.2]), np.full(5, 0.12)
    between = 1.2 * estimates.var(ddof=1)
    degrees = 4 * (1 + 0.12**2 / between) ** 2
    law = stats.t(degrees, estimates.mean(), np.sqrt(0.12**2 + between))
    limits = stats.norm.interval(0.9, estimates, errors)
    assert pooling.pooled_interval(*limits, 0.9) == pytest.approx(law.interval(0.9))
    above = stats.norm.sf(estimates / errors)
    assert pooling.pooled_p_value(above, None, 1e-5) == pytest.approx(law.cdf(0))
    assert pooling.pooled_p_value(2 * above, np.ones(5), 1e-5) == pytest.approx(2 * law.cdf(0))


def test_pooling_keeps_open_sides_and_copes_with_extreme_p_values():
    lower, upper = np.array([0.0, 1.0]), np.array([2.0, np.inf])
    assert pooling.pooled_interval(lower, upper, 0.95) == (0, np.inf)
    assert pooling.pooled_interval(np.ones(2), np.ones(2), 0.95) == (1, 1)
    assert pooling.pooled_p_value(np.zeros(4), np.ones(4), 1e-3) == 0
    assert pooling.pooled_p_value(np.zeros(4), np.array([1, -1, 1, -1]), 1e-3) == 1
    assert pooling.pooled_p_value(np.array([0.0, 1.0]), None, 1e-3) == pytest.approx(0.5)


def test_the_pooled_test_of_d_rejects_just_when_the_pooled_interval_excludes_h0():
    methods = reported_methods(default_requests(N), N)[:2]
    draws = apply_to_each(methods, analyse(without(noise(), SCATTERED)).completions, 1)
    decisions = set()
    for h0 in pooling.pool(draws)[0].lower + np.linspace(-0.02, 0.02, 21):
        test = replace(methods[1], inference=methods[1].inference.replace(h0=float(h0)))
        (tests,) = apply_to_each([test], draws[0][0]._sample, 1)
        interval, pooled = pooling.pool([draws[0], tests])
        assert interval.excludes(h0) == pooled.numbers["rejection"] == (pooled.p_value < 0.05)
        decisions.add(interval.excludes(h0))
    assert decisions == {True, False}


def test_a_failure_on_one_completion_fails_the_method():
    method = reported_methods(default_requests(N), N)[0]
    (draws,) = apply_to_each([method], Replications(np.array([noise(), np.zeros(N)])), 1)
    (result,) = pooling.pool([draws])
    assert not result.has_interval
    assert result.error.endswith("on 1 of 2 filled series")


def test_a_complete_series_gets_the_plain_results():
    answer = analyse(noise())
    plain = apply_methods([each.method for each in answer.results], Replications(noise()), 1)
    assert [each.numbers for each in answer.results] == [each.numbers for each in plain]
    assert answer.completions is answer.sample
    assert answer.series.notes == []


def test_the_default_answer_is_pooled_over_completions_that_keep_the_observations():
    values = without(noise(), SCATTERED)
    answer, seen = analyse(values), ~np.isnan(values)
    rows = answer.completions.values
    assert np.isnan(answer.series.values).sum() == 40
    assert rows.shape == (20, N)
    assert (rows[:, seen] == values[seen]).all()
    assert (rows == answer.sample.values).all(axis=1).sum() == 1
    assert "40 missing values were drawn 20 times" in answer.series.notes[0]
    assert not any("filling" in warning for warning in answer.warnings)
    each_row = apply_to_each([each.method for each in answer.results], answer.completions, 1)
    for pooled, draws in zip(answer.results, each_row, strict=True):
        assert pooled.estimate == pytest.approx(np.mean([each.estimate for each in draws]))
        if pooled.has_interval:
            assert pooled.upper - pooled.lower > np.mean([one.upper - one.lower for one in draws])
    assert answer.to_dict()["if_independent"]["mean"]["estimate"] == pytest.approx(rows.mean())


def test_the_draws_follow_the_seed_and_the_units():
    values = without(noise(), RUN)
    first, other, rescaled = (
        analyse(each, ["local_whittle"], seed=seed).completions.values
        for each, seed in [(values, 1), (values, 2), (1e60 * (values + 5), 1)]
    )
    assert (first[:, RUN] != other[:, RUN]).all()
    np.testing.assert_allclose(rescaled / 1e60 - 5, first, atol=1e-6)


def test_bootstraps_and_fitted_models_are_pooled():
    answer = analyse(without(noise(), RUN), ["whittle"], ["sieve"], resamples=49)
    (result,) = answer.results
    assert result.lower < result.estimate < result.upper
    assert result.parameters["d"] == pytest.approx(result.estimate)


def test_a_statistic_gets_a_pooled_p_value_or_wider_critical_values():
    x = noise(0) + 3 * (np.arange(N) > 140)
    filled, whole = (analyse(each, statistics=["kpss", "qu"]) for each in (without(x, RUN), x))
    for result, plain in zip(filled.results, whole.results, strict=True):
        assert result.numbers["rejection"] == plain.numbers["rejection"]
        if "p_value" in plain.numbers:
            assert 0 <= result.p_value < 0.05
            assert "critical_upper" not in result.numbers
        else:
            assert result.numbers["critical_upper"] > plain.numbers["critical_upper"]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (without(noise(), slice(70, 111)), "20.5% of the values are missing"),
        (without(noise(n=60), [9]), "at least 100 values"),
        (without(np.diff(noise(0, n=N + 1)), SCATTERED), "varies more between the draws"),
    ],
)
def test_filling_warns_where_it_is_not_known_to_be_sound(values, expected):
    assert any(expected in warning for warning in analyse(values).warnings)


def test_a_calibration_says_that_its_series_have_no_gaps(tmp_path, monkeypatch):
    monkeypatch.setattr("longboot.analysis.calibration._MOST_REPLICATIONS", 10)
    files = CalibrationFiles(tmp_path / "study")
    answer = analyse(without(noise(), RUN), ["local_whittle"], calibration_files=files)
    assert answer.calibration.replications == 10
    assert any("does not try the filling" in warning for warning in answer.warnings)


def test_what_cannot_be_filled_or_pooled_is_refused(monkeypatch):
    with pytest.raises(InputError, match="14 observed values"):
        analyse(without(noise(n=16), [3, 4]), ["mean"])
    with pytest.raises(InputError, match="a straight line"):
        analyse(without(0.1 * np.arange(N), RUN))
    with pytest.raises(InputError, match="cannot be pooled"):
        analyse(without(noise(), RUN), ["local_whittle"], ["sieve"], ["distribution"])
    monkeypatch.setattr(conditional, "_MOST_SOLVED_DIRECTLY", 0)
    monkeypatch.setattr(conditional, "_MOST_STEPS", 1)
    with pytest.raises(InputError, match="cannot be drawn"):
        analyse(without(noise(), RUN))


@pytest.mark.parametrize("n", [N, 6000])
def test_the_plot_shades_a_filled_stretch(n):
    axes = draw(analyse(without(noise(n=n), RUN), ["local_whittle"])).axes[0]
    assert axes.get_legend().get_texts()[0].get_text() == "40 filled (one draw)"
    (shade,) = [each for each in axes.collections if each.get_zorder() == 0]
    (path,) = shade.get_paths()
    assert (path.vertices[:, 0].min(), path.vertices[:, 0].max()) == (70.5, 110.5)
    assert np.isfinite(axes.lines[-1].get_ydata()).all()
