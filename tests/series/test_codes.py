"""A code for a missing value is told from data by the other values, and a doubt is said aloud."""

import numpy as np
import pytest

from longboot.errors import InputError, LongbootWarning
from longboot.series.codes import rows_with_codes, without_codes

pytestmark = pytest.mark.filterwarnings("error::longboot.LongbootWarning")

RNG = np.random.default_rng(7)
SERIES = {
    "index": RNG.normal(size=400).round(2),
    "rain": RNG.gamma(2, 40, size=400).round(2),
    "counts": RNG.poisson(RNG.gamma(1, 60, size=400)).astype(float),
    "ratings": RNG.integers(0, 5, size=400).astype(float),
    "signs": RNG.integers(0, 2, size=400).astype(float),
    "frost": RNG.normal(5, 6, size=400).round(),
}


def error(row, problem):
    return InputError(f"row {row}: {problem}")


def with_code(name, code, times):
    values = SERIES[name].copy()
    values[10 : 10 + times] = code
    return values


@pytest.mark.parametrize(
    ("name", "code", "times"),
    [
        *(("index", code, 1) for code in (99.99, -99.9, -32768, 1e20, 9.96921e36, -8888, 999999)),
        ("index", float(np.float32(-99.99)), 1),
        ("index", -9.99, 2),
        ("rain", -9.99, 1),
        ("rain", -1, 3),
        ("counts", -1, 30),
        ("signs", -999, 1),
    ],
)
def test_a_plain_code_is_a_missing_value(name, code, times):
    given = with_code(name, code, times)
    values, (note,) = without_codes(given, (), error)
    assert np.flatnonzero(np.isnan(values)).tolist() == list(range(10, 10 + times))
    assert "code for a missing value" in note
    assert rows_with_codes(np.array([np.arange(400) / 100, given])) == [1]


@pytest.mark.parametrize(
    ("name", "code", "times"),
    [("rain", 99.99, 12), ("rain", -1, 1), ("ratings", -1, 30), ("index", -9.9, 1)],
)
def test_a_code_in_doubt_is_kept_with_a_warning_that_either_answer_ends(name, code, times):
    given = with_code(name, code, times)
    with pytest.warns(LongbootWarning, match=f"row 10: {code}.*`na={code}`"):
        assert without_codes(given, (), error)[0].tolist() == given.tolist()
    assert np.isnan(without_codes(given, [str(code)], error)[0]).sum() == times
    assert without_codes(given, ["none"], error)[0].tolist() == given.tolist()


@pytest.mark.parametrize(
    ("name", "value", "times"),
    [("rain", 99.99, 1), ("counts", 99, 3), ("signs", -1, 100), ("frost", -1, 9), ("frost", -9, 1)],
)
def test_an_ordinary_value_that_looks_like_a_code_is_data(name, value, times):
    given = with_code(name, value, times)
    values, notes = without_codes(given, (), error)
    assert (values.tolist(), notes) == (given.tolist(), [])


def test_one_code_does_not_hide_another():
    given = with_code("index", -9999, 1)
    given[300] = -99
    assert np.flatnonzero(np.isnan(without_codes(given, (), error)[0])).tolist() == [10, 300]
