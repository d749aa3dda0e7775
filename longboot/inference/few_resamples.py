"""Warnings for a number of resamples that is too small for an interval's or a test's level.

Even a perfect bootstrap errs more often than it should, because the observed error is as likely to
take any of the B + 1 places among B resampled ones. These functions compute how often.
"""

import math
from statistics import NormalDist

from longboot.bootstraps.claims import Reading
from longboot.numerics.measures import quantile_rank

_TOLERATED = 1.5
"""An error rate draws a warning if it is more than this many times the nominal one."""
_ENOUGH_FOR_A_SPREAD = 200
"""From this many resamples, the error of their standard deviation is negligible."""


def interval_warning(level: float, resamples: int, reading: Reading) -> str | None:
    """Return a warning if an interval from this many resamples misses too often."""
    tail = (1 - level) / 2
    if reading != "spread":
        inside = quantile_rank(1 - tail, resamples) - quantile_rank(tail, resamples)
        coverage = inside / (resamples + 1)
    elif resamples < _ENOUGH_FOR_A_SPREAD:
        from scipy.special import stdtr

        coverage = 1 - 2 * float(stdtr(resamples - 1, NormalDist().inv_cdf(tail)))
    else:
        return None
    if 1 - coverage <= _TOLERATED * (1 - level):
        return None
    return (
        f"a {100 * level:g}% interval from {resamples} resamples covers only "
        f"{100 * coverage:.3g}% of the time, even if the bootstrap is right; {_fix(tail)}"
    )


def size_warning(alpha: float, resamples: int, tails: int) -> str | None:
    """Return a warning if a test in 1 or 2 `tails` rejects too often with this many resamples."""
    size = tails * (quantile_rank(alpha / tails, resamples) + 1) / (resamples + 1)
    if size <= _TOLERATED * alpha:
        return None
    return (
        f"a {100 * alpha:g}% test from {resamples} resamples rejects a true null {100 * size:.3g}% "
        f"of the time, even if the bootstrap is right; {_fix(alpha / tails)}"
    )


def _fix(tail: float) -> str:
    """Advise a number of resamples that leaves at least five in the tail."""
    return f"use {max(1000, 10 ** math.ceil(math.log10(5 / tail) - 1e-9)) - 1} resamples"
