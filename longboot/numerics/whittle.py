"""Minimising sum_j I_j exp(2 d c_j), the form of the local Whittle objective, for a whole batch."""

import math

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import exp, log

_LANES = 128
_MAX_STEPS = 100


def minimise_tilted_sum(power: Floats, c: Floats, lower: float, upper: float, precision: float) -> Floats:
    """The d in [lower, upper] that minimises sum_j power_j exp(2 d c_j), for each row of `power`.

    The sum is convex in d. Its derivative vanishes where the terms with positive and with negative
    c_j balance, and the log of their ratio is so nearly linear in d that Newton's method needs
    three or four steps. A minimum at a bound is returned exactly; a row of zeros gives NaN.
    """
    by_frequency = np.ascontiguousarray(power.T, dtype=np.float64)
    d = np.empty(len(power))
    _solve(by_frequency, c, float(lower), float(upper), math.sqrt(precision), d)
    return d


@kernel
def _solve(power: Floats, c: Floats, lower: float, upper: float, last_step: float, out: Floats) -> None:
    sums = np.empty((4, _LANES))
    below, above, active = np.empty(_LANES), np.empty(_LANES), np.empty(_LANES)
    for first in range(0, out.size, _LANES):
        d = out[first : first + _LANES]
        d[:] = min(max(0.25, lower), upper)
        below[:], above[:], active[:] = -np.inf, np.inf, 1.0
        for _ in range(_MAX_STEPS):
            sums[:] = 0.0
            for j in range(c.size):
                side = 0 if c[j] > 0 else 2
                _add_frequency(power[j, first:], c[j], d, sums[side], sums[side + 1])
            if _newton_step(sums, d, below, above, active, lower, upper, last_step) == 0:
                break


@kernel
def _add_frequency(power: Floats, c: float, d: Floats, total: Floats, moment: Floats) -> None:
    for i in range(d.size):
        term = abs(c) * power[i] * exp(2 * c * d[i])
        total[i] += term
        moment[i] += 2 * c * term


@kernel
def _newton_step(
    sums: Floats,
    d: Floats,
    below: Floats,
    above: Floats,
    active: Floats,
    lower: float,
    upper: float,
    last_step: float,
) -> float:
    """Move each active d, bisecting if Newton would leave its bracket. Returns how many stay active."""
    remaining = 0.0
    for i in range(d.size):
        positive, negative = sums[0, i] + 1e-300, sums[2, i] + 1e-300
        gap = log(positive) - log(negative)
        slope = sums[1, i] / positive - sums[3, i] / negative
        below[i] = d[i] if gap < 0 else below[i]
        above[i] = d[i] if gap > 0 else above[i]
        newton = min(max(d[i] - gap / slope, lower), upper)
        settled = abs(newton - d[i]) < last_step
        inside = (below[i] < newton) & (newton < above[i])
        proposal = newton if settled | inside else (below[i] + above[i]) / 2
        defined = (slope > 0) & (slope < np.inf)
        d[i] = (proposal if defined else np.nan) if active[i] else d[i]
        active[i] = active[i] if defined & ~settled else 0.0
        remaining += active[i]
    return remaining
