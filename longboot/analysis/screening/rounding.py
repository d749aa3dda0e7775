"""How precisely the values of a series are known."""

import numpy as np

from longboot.numerics import Floats

_MOST_DIGITS = 13
"""A value with more significant digits than this counts as not rounded."""
_EXAMINED = 500
"""About this many values decide how all of them were written."""
_EPSILON = float(np.finfo(float).eps)


def arithmetic_error(values: Floats) -> float:
    """Return the width of the errors that computing these values in doubles could leave.

    It grows with the length, as the error of a running sum, or of a sine's argument, does.
    """
    largest = np.abs(values).max()
    return float(4 * _EPSILON * (4 * largest + max(values.size, 100) * np.ptp(values)))


def rounding_units(values: Floats) -> Floats:
    """Return the unit of the last place of each value, none of which may be missing.

    The values may have a fixed number of decimals, a fixed number of significant digits, or single
    precision. No unit is less than `arithmetic_error`.
    """
    error = arithmetic_error(values)
    units = np.full(values.size, error)
    sizes = np.abs(values[np.abs(values) > error])
    if not sizes.size:
        return units
    sizes = sizes[np.random.default_rng(0).integers(sizes.size, size=_EXAMINED)]
    decades = np.floor(np.log10(sizes) + 1e-14)
    shifted = (sizes / 10.0**decades)[:, None] * 10.0 ** np.arange(_MOST_DIGITS)
    whole = np.abs(shifted - np.rint(shifted)) <= 8 * _EPSILON * shifted
    magnitudes = np.maximum(np.abs(values), error)
    if whole[:, -1].all():
        places = whole.argmax(axis=1)
        by_digits = 10.0 ** (np.floor(np.log10(magnitudes) + 1e-14) - places.max())
        units = np.maximum(by_digits, max(10.0 ** (decades - places).min(), error))
    if (np.frexp(sizes)[0] * 2**24 % 1 == 0).all():
        units = np.maximum(units, np.ldexp(1.0, np.frexp(magnitudes)[1] - 24))
    return units


def interpolated(values: Floats) -> Floats:
    """Return the values with each missing one on the straight line between its neighbours."""
    known = np.flatnonzero(~np.isnan(values))
    if known.size == values.size:
        return values
    return np.interp(np.arange(values.size), known, values[known])
