import math
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.sandwich_covariance import S_hac_simple

import longboot
from longboot import InputError, LongbootWarning, plugin


def lag_one(x, scale=1.0):
    centred = x - x.mean()
    return scale * np.sqrt(x.size) * (centred[1:] @ centred[:-1]) / (centred @ centred)


def registered(**options):
    def first_lag(x):
        return lag_one(x)

    return plugin.statistic(null="short_memory", **options)(first_lag)


@pytest.fixture
def noise():
    return np.random.default_rng(3).standard_normal((40, 100))


def test_a_known_law_gives_a_p_value_and_the_decision(x):
    result = longboot.test(x, registered(p_value=lambda value: stats.norm.sf(value)))
    assert result.statistic == pytest.approx(lag_one(x))
    assert result.p_value == pytest.approx(stats.norm.sf(lag_one(x)))
    assert result.rejected is True
    assert np.isnan(result.critical_values).all()
    assert "short memory" in repr(result)
    assert "The data reject this null hypothesis at the 5% level" in repr(result)


def test_a_table_gives_a_decision_and_no_p_value(noise):
    statistic = registered(critical_values={0.05: 1.645, 0.4: 0.253})
    result = longboot.test(noise, statistic, alpha=0.4)
    assert np.isnan(result.p_value).all()
    assert result.rejected.tolist() == [lag_one(x) > 0.253 for x in noise]
    assert f"rejects in {result.rejected.sum()} of 40" in repr(result)
    assert longboot.test(noise[0], statistic).critical_values == (-math.inf, 1.645)
    with pytest.raises(InputError, match="critical value"):
        longboot.test(noise, statistic, alpha=0.01)


def test_a_statistic_with_no_law_is_not_judged(x):
    result = longboot.test(x, lag_one, scale=2)
    assert result.statistic == pytest.approx(2 * lag_one(x))
    assert math.isnan(result.p_value)
    assert result.rejected is None
    assert "only a bootstrap can judge it" in repr(result)
    with pytest.raises(InputError, match="add a bootstrap"):
        longboot.test(x, lag_one, alpha=0.1)


@pytest.mark.parametrize("tail", ["upper", "lower", "both"])
@pytest.mark.parametrize("resamples", [9, 19])
def test_resampled_critical_values_give_the_decision_of_the_p_value(noise, tail, resamples):
    options = {"null": "short_memory", "tail": tail, "alpha": 0.4, "resamples": resamples}
    result = longboot.test(noise, lag_one, "iid", **options)
    lower, upper = result.critical_values
    assert 0 < result.rejected.sum() < 40
    assert np.array_equal(result.rejected, result.p_value < 0.4)
    assert np.array_equal(result.rejected, (result.statistic < lower) | (result.statistic > upper))


def test_each_series_has_its_own_resamples_and_the_seed_decides_them(noise):
    def critical(x, **options):
        return longboot.test(x, registered(), "iid", resamples=99, **options).critical_values[1]

    first, second = critical(noise[[0, 0]])
    assert first == critical(noise[0]) != second
    assert first != critical(noise[0], seed=2)


def test_a_frame_gives_series_and_a_failure_spoils_only_its_own_column(noise):
    def fragile(x):
        return lag_one(x) if x[0] != noise[1, 0] else 1 / 0

    frame = pd.DataFrame(noise[:3].T, columns=list("abc"))
    with pytest.warns(LongbootWarning, match="column 'b'.*ZeroDivisionError"):
        result = longboot.test(frame, fragile, "iid", null="short_memory", resamples=99)
    assert result.p_value.isna().to_dict() == {"a": False, "b": True, "c": False}
    assert result.to_frame().loc["b", "rejected"] is None


def test_analyze_gives_the_same_numbers(x):
    options = {"statistic": registered(), "bootstrap": "sieve", "resamples": 99, "seed": 4}
    tested, (row,) = longboot.test(x, **options), longboot.analyze(x, **options).rows()
    assert (row["estimate"], row["p_value"]) == (tested.statistic, tested.p_value)
    assert row["critical_upper"] == tested.critical_values[1]


@pytest.mark.parametrize("call", [longboot.estimate, longboot.infer, longboot.bootstrap])
def test_a_statistic_in_an_estimators_place_is_sent_to_test(x, call):
    for statistic in (registered(), "first_lag", {"kind": "first_lag"}):
        with pytest.raises(InputError, match=r"first_lag is a test statistic.*longboot\.test"):
            call(x, statistic)


def test_an_estimator_in_a_statistics_place_is_sent_to_infer(x):
    with pytest.raises(InputError, match=r"gph is an estimator.*longboot\.infer"):
        longboot.test(x, "gph:m=20")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"tail": "uper"}, "did you mean 'upper'"),
        ({"null": "short"}, "unknown null"),
        ({"lags": 3}, "cannot be called with"),
        ({"resamples": 99}, "no effect without a bootstrap"),
        ({"bootstrap": "iid", "alpha": 5, "null": "short_memory"}, "alpha"),
        ({"bootstrap": "iid", "inference": "basic", "null": "short_memory"}, "for estimators"),
    ],
)
def test_bad_arguments_are_refused(x, options, words):
    with pytest.raises(InputError, match=words):
        longboot.test(x, lag_one, **options)


def test_pytest_does_not_collect_the_imported_names(tmp_path):
    code = "from longboot import TestResult, test\ndef test_mine(): assert test and TestResult\n"
    (tmp_path / "test_mine.py").write_text(code)
    command = [sys.executable, "-m", "pytest", "-q", "-W", "error", "-p", "no:cacheprovider"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stdout.splitlines()[-1].startswith("1 passed in")


def test_a_keyword_is_a_setting_of_the_statistic(x):
    result = longboot.test(x, "kpss", lags=4)
    centred = x - x.mean()
    variance = S_hac_simple(centred, nlags=4).item() / x.size
    assert result.statistic == pytest.approx(np.mean(centred.cumsum() ** 2) / x.size / variance)


def test_a_double_bootstrap_claims_no_critical_values(x):
    result = longboot.test(x, "kpss", "sieve", "double_bootstrap", resamples=99)
    assert 0 <= result.p_value <= 1
    assert np.isnan(result.critical_values).all()
