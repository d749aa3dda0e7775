"""Minimising sum_j I_j exp(2 d c_j), the local Whittle objective, for a whole batch."""

import math

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.jit import inlined, kernel
from longboot.numerics.vector_math import exp, log

_MAX_STEPS = 100
_LANES = 128
# Series are solved side by side, in lanes. Their state lies in one array at fixed offsets, which
# lets the compiler vectorise the steps: d, its bracket, whether it still moves, and each side's sum
# followed by its derivative.
_D, _BELOW, _ABOVE, _ACTIVE, _POSITIVE, _NEGATIVE, _END = (
    _LANES * k for k in (0, 1, 2, 3, 4, 6, 8)
)


def minimise_local_whittle(
    power: Floats, c: Floats, lower: float, upper: float, precision: float
) -> Floats:
    """Return the d that minimises sum_j power_j exp(2 d c_j), for each row of `power`.

    The sum is convex in d. Its derivative vanishes where the terms with positive and with negative
    c_j balance, and the log of their ratio is so nearly linear in d that Newton's method needs
    three or four steps.

    Parameters
    ----------
    power : ndarray
        A row of periodogram ordinates for each series.
    c : ndarray
        A regressor for each ordinate. For local Whittle it is log j less its mean.
    lower, upper : float
        The bounds on d.
    precision : float
        About how far from the minimum the answer may be.

    Returns
    -------
    ndarray
        The estimates. A minimum at a bound is returned exactly, and a row of zeros gives NaN.
    """
    by_frequency = np.ascontiguousarray(power.T, dtype=np.float64)
    d = np.empty(len(power))
    _solve(by_frequency, c, float(lower), float(upper), math.sqrt(precision), d)
    return d


@kernel
def _solve(
    power: Floats, c: Floats, lower: float, upper: float, tolerance: float, out: Floats
) -> None:
    """Fill `out` with the minimum for each column of `power`, `_LANES` columns at a time."""
    state = np.empty(_END)
    start = min(max(0.25, lower), upper)
    for first in range(0, out.size, _LANES):
        width = min(_LANES, out.size - first)
        d = state[_D : _D + width]
        state[_D:_BELOW] = start
        state[_BELOW:_ABOVE], state[_ABOVE:_ACTIVE], state[_ACTIVE:_POSITIVE] = -np.inf, np.inf, 1.0
        for step in range(_MAX_STEPS):
            state[_POSITIVE:] = 0.0
            for j in range(c.size):
                sums = state[_POSITIVE if c[j] > 0 else _NEGATIVE :]
                if step == 0:
                    _add_at_start(power[j, first : first + width], c[j], start, sums, sums[_LANES:])
                else:
                    _add_frequency(power[j, first:], c[j], d, sums, sums[_LANES:])
            if _newton_step(state, lower, upper, tolerance) == 0:
                break
        for i in range(width):
            out[first + i] = d[i]


@inlined
def _add_frequency(power: Floats, c: float, d: Floats, total: Floats, derivative: Floats) -> None:
    """Add one frequency's term, and its derivative in d, to the sums of every lane."""
    for i in range(d.size):
        term = abs(c) * power[i] * exp(2 * c * d[i])
        total[i] += term
        derivative[i] += 2 * c * term


@inlined
def _add_at_start(power: Floats, c: float, d: float, total: Floats, derivative: Floats) -> None:
    """Do as `_add_frequency` while every lane has the same d, so that one exponential serves."""
    weight = abs(c) * exp(2 * c * d)
    for i in range(power.size):
        total[i] += weight * power[i]
        derivative[i] += 2 * c * weight * power[i]


@inlined
def _newton_step(state: Floats, lower: float, upper: float, tolerance: float) -> float:
    """Move each active d, bisecting if Newton would leave its bracket, and count those left."""
    remaining = 0.0
    for i in range(_LANES):
        d, below, above, active = (
            state[_D + i],
            state[_BELOW + i],
            state[_ABOVE + i],
            state[_ACTIVE + i],
        )
        positive, negative = state[_POSITIVE + i] + 1e-300, state[_NEGATIVE + i] + 1e-300
        slope = state[_POSITIVE + _LANES + i] / positive - state[_NEGATIVE + _LANES + i] / negative
        log_ratio = log(positive) - log(negative)
        below, above = d if log_ratio < 0 else below, d if log_ratio > 0 else above
        newton = d - log_ratio / slope
        newton = lower if newton < lower else upper if newton > upper else newton
        settled = abs(newton - d) < tolerance
        proposal = (
            newton if settled | ((below < newton) & (newton < above)) else (below + above) / 2
        )
        defined = (slope > 0) & (slope < np.inf)
        state[_D + i] = (proposal if defined else np.nan) if active > 0 else d
        active = active if defined & ~settled else 0.0
        state[_BELOW + i], state[_ABOVE + i], state[_ACTIVE + i] = below, above, active
        remaining += active
    return remaining
