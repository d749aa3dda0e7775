"""Partial sums of a series, scaled so that their law does not depend on its short memory."""

import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import kernel


@kernel
def studentised_sums(centred: Floats, lags: Ints) -> Floats:
    """Return each row's partial sums over s sqrt(n), which tend to a Brownian bridge.

    The long-run variance s^2 weights the autocovariance at lag k by 1 - k / (q + 1), where q is the
    row's entry in `lags`, at most n - 1. It equals the sum of the squared totals of every run of
    q + 1 values that overlaps the series, over n (q + 1). So its cost does not grow with q. A row
    of zeros gives NaN.
    """
    count, n = centred.shape
    result = np.empty((count, n))
    for row in range(count):
        sums, width, total = result[row], lags[row] + 1, 0.0
        for t in range(n):
            total += centred[row, t]
            sums[t] = total
        later, last, squares = sums[width:], sums[n - width :], 0.0
        for t in range(n - width):
            squares += (later[t] - sums[t]) ** 2
        for t in range(width):
            squares += sums[t] ** 2 + (total - last[t]) ** 2
        scale = math.sqrt(width / squares) if squares > 0 else np.nan
        for t in range(n):
            sums[t] *= scale
    return result


def self_normalised_change(centred: Floats, first: int) -> Floats:
    """Return each row's greatest self-normalised difference between the means around a split.

    The ratio is n^(3/2) |mean before - mean after| / sqrt(Q), where Q adds up the squared partial
    sums of the two segments, each less its own mean. A segment has at least `first` values. A row
    of zeros gives NaN.
    """
    n = centred.shape[1]
    before, after = slice(first - 1, n - first), slice(n - first - 1, first - 2 - n, -1)
    means, squares = _leading_segments(centred)
    last_means, last_squares = _leading_segments(np.ascontiguousarray(centred[:, ::-1]))
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = (means[:, before] - last_means[:, after]) ** 2 / (
            squares[:, before] + last_squares[:, after]
        )
    return n**1.5 * np.sqrt(ratios.max(axis=1))


@kernel
def _leading_segments(x: Floats) -> tuple[Floats, Floats]:
    """Return the mean of each row's first k values, and their squared demeaned partial sums' total.

    That total is the squared distance of the partial sums S_t from the line t S_k / k. It is found
    from their least-squares line through zero, which is updated at each k. Expanding the square
    would be simpler, but its terms cancel after a large break.
    """
    count, n = x.shape
    times = np.arange(1.0, n + 1)
    time_squares = np.cumsum(times**2)
    gains, inverse_times = times / time_squares, 1 / times
    means, squares = np.empty((count, n)), np.empty((count, n))
    for row in range(count):
        total = slope = residual_squares = 0.0
        for k in range(n):
            total += x[row, k]
            error = total - slope * times[k]
            slope += gains[k] * error
            residual_squares += error**2 * (1 - gains[k] * times[k])
            means[row, k] = total * inverse_times[k]
            squares[row, k] = residual_squares + time_squares[k] * (slope - means[row, k]) ** 2
    return means, squares
