"""A series that is ready for analysis, and the checks that it passes whatever its source."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from longboot import limits
from longboot.errors import InputError
from longboot.numerics import Floats

UNKNOWN_STEP = "observation"
"""The step of a series that has no regular calendar."""
CLOSE_GAPS = 'pass `gaps="close"` to treat the observations as consecutive'
"""The advice that ends the refusal of a gap."""

_LARGEST_VALUE, _SMALLEST_RANGE = 1e120, 1e-120
"""A periodogram sums squares, which must stay well inside a double's 1e-308 to 1e308."""
_MISSING_CODES = (
    *(-99, -99.9, -99.99, -999, -999.9, -999.99, -9999, -9999.9, -99999),
    *(999, 999.9, 9999, 9999.9, 99999),
)


@dataclass(frozen=True)
class TimeSeries:
    """One series, with what is known of its origin.

    Attributes
    ----------
    values : ndarray
        The observations, oldest first.
    source : str
        The file, or the kind of object, that they came from.
    column : str or None
        The name of their column, if they had one.
    times : ndarray or None
        The time of each observation, in decimal years or as the file's index.
    step : str
        The time from one observation to the next, such as "month", or else "observation".
    notes : list of str
        What was done to the rows, and whom to credit.
    """

    values: Floats
    source: str
    column: str | None
    times: Floats | None
    step: str
    notes: list[str]


def check_values(rows: Floats, names: Sequence[str] = ("the series",)) -> None:
    """Refuse series whose length, or whose scale, leaves nothing that can be estimated.

    Parameters
    ----------
    rows : ndarray
        Finite values, with a series in each row.
    names : sequence of str
        What a message calls each of them.
    """
    if not limits.MIN_N <= (n := rows.shape[1]) <= limits.MAX_N:
        raise InputError(
            f"{names[0]} is too {'short' if n < limits.MIN_N else 'long'}, with {n:,} "
            f"observations; give {limits.MIN_N} to {limits.MAX_N:,}"
        )
    low, high = rows.min(axis=1), rows.max(axis=1)
    for row in np.flatnonzero(low == high).tolist():
        raise InputError(f"{names[row]} is constant, at {low[row]:g}; give one that varies")
    largest = np.maximum(-low, high)
    for row in np.flatnonzero(largest > _LARGEST_VALUE).tolist():
        raise InputError(
            f"{names[row]} reaches {largest[row]:.3g}, so its periodogram could overflow; "
            f"divide it by a constant, to keep it below {_LARGEST_VALUE:g}"
        )
    for row in np.flatnonzero(high - low < _SMALLEST_RANGE).tolist():
        raise InputError(
            f"{names[row]} varies by only {high[row] - low[row]:.3g}, so its periodogram could "
            f"underflow; multiply it by a constant, to make it vary by over {_SMALLEST_RANGE:g}"
        )


def find_missing_code(values: Floats) -> tuple[int, str] | None:
    """Return the position of the first code for a missing value, and why it is taken for one.

    A number such as -999 is a code if it lies further from the other values than three times
    their range.
    """
    coded = np.isin(values, _MISSING_CODES)
    others = values[~coded & ~np.isnan(values)]
    if not coded.any() or others.size < 10:
        return None
    low, high = others.min(), others.max()
    far = (values < low - 3 * (high - low)) | (values > high + 3 * (high - low))
    reason = f"looks like a code for a missing value, since the rest lie between {low:g} and "
    return next(((int(row), f"{reason}{high:g}") for row in np.flatnonzero(coded & far)), None)


def rows_with_codes(rows: Floats) -> list[int]:
    """Return the few rows of a batch that are worth passing to `find_missing_code`."""
    if max(rows.max(), -rows.min()) < min(map(abs, _MISSING_CODES)):
        return []
    return np.flatnonzero(np.isin(rows, _MISSING_CODES).any(axis=1)).tolist()
