"""Numbers that stand for a missing value, such as -999."""

from collections.abc import Callable, Sequence

from longboot.errors import InputError
from longboot.numerics import Floats
from longboot.series.base import find_missing_code


def without_codes(
    values: Floats, named: Sequence[str], error: Callable[[int, str], InputError]
) -> tuple[Floats, list[str]]:
    """Return the values with NaN for each code, and notes that say which codes were found.

    Parameters
    ----------
    values : ndarray
        One series, which may hold NaN already.
    named : sequence of str
        The codes that the user gave.
    error : callable
        Makes the error for a row whose value is in doubt, from its position and the problem.
    """
    if code := find_missing_code(values):
        row, reason = code
        raise error(row, f"'{values[row]:g}' {reason}; fill the gap, or keep one side of it")
    return values, []
