"""McCloskey and Perron's choice of how many low frequencies a log-periodogram regression omits."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from longboot.numerics import Floats, Ints

_MARGIN = 0.05
_MAX_FITS = 10
_SETTLED = 0.01


class TrimmedFit(NamedTuple):
    """The last regression of each series."""

    d: Floats
    trim: Ints
    """The number of frequencies left out."""
    squares: Floats
    """The regressor's centred sum of squares."""
    ran_out: NDArray[np.bool_]
    """Whether the iteration ran out of frequencies, so that the first fit stands."""


def trim_for(d: Floats, n: int) -> Ints:
    """Return the number of frequencies at which level shifts can outweigh a signal with this d.

    It is n^((1 - 2d) / (2 - 2d) + 0.05), rounded down, and at most n.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        exponent = np.fmin((1 - 2 * d) / (2 - 2 * d) + _MARGIN, 1)
    return np.floor(float(n) ** exponent + 1e-9).astype(int)


def first_trim(n: int) -> int:
    """Return the trim that the iteration starts from, which is that for d = 0."""
    return int(trim_for(np.zeros(1), n)[0])


def fit_adaptively(power: Floats, n: int) -> TrimmedFit:
    """Regress each row's logarithm on -2 log(2 sin(w / 2)), with the trim that its own d calls for.

    The trim and d are updated in turn until d moves by less than 0.01, for ten fits at most. If
    fewer than two frequencies would be left, the first fit stands.
    """
    count, m = power.shape
    slopes, squares = _every_regression(power, n)
    rows, start = np.arange(count), first_trim(n)
    trim, moving, ran_out = np.full(count, start), np.ones(count, bool), np.zeros(count, bool)
    for _ in range(_MAX_FITS - 1):
        d = slopes[rows, trim]
        proposed = trim_for(d, n)
        ran_out |= moving & (proposed > m - 2)
        trim = np.where(ran_out, start, np.where(moving, proposed, trim))
        moving &= ~ran_out & (np.abs(slopes[rows, trim] - d) >= _SETTLED)
    return TrimmedFit(slopes[rows, trim], trim, squares[trim], ran_out)


def _every_regression(power: Floats, n: int) -> tuple[Floats, Floats]:
    """Return the slopes, and the regressor's centred sum of squares, for each trim up to m - 2."""

    def tail_sums(terms: Floats) -> Floats:
        return terms[..., ::-1].cumsum(axis=-1)[..., :0:-1]

    m = power.shape[1]
    sines = np.sin(math.pi / n * np.arange(1, m + 1))
    x = -2 * np.log(sines / sines[-1])
    means = tail_sums(x) / np.arange(m, 1, -1)
    squares = tail_sums(x**2) - means * tail_sums(x)
    with np.errstate(divide="ignore", invalid="ignore"):
        y = np.log(power / power[:, -1:], dtype=float)
        slopes = (tail_sums(x * y) - means * tail_sums(y)) / squares
    return np.where(np.isfinite(slopes), slopes, np.nan), squares
