"""The global minimum of the exact local Whittle objective, for a whole batch.

The objective is S(d) = sum_j |F_j(d)|^2 / g^(2d), where F_j(d) is the Fourier transform of
(1 - L)^d x at frequency j = 1..m and g is the geometric mean of those frequencies. S is an entire
function of d, so some twenty Chebyshev nodes between two integers give it to near rounding error.
The search runs on that interpolant, and the series are filtered only at the nodes.
"""

import math
from collections.abc import Iterator

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.filters import fft_length, fractional_weights
from longboot.numerics.jit import kernel

_BATCH_VALUES = 2**16
_SCAN_STEP = 0.02
_BISECTIONS = 38


def minimise_exact_whittle(
    x: Floats, m: int, lower: Floats, upper: Floats, shift_level: bool = False
) -> Floats:
    """Return the exact local Whittle estimate of d for each row of `x`.

    Parameters
    ----------
    x : ndarray
        The series, whose level is taken to be zero.
    m : int
        The number of Fourier frequencies.
    lower, upper : ndarray
        Each row's bounds on d.
    shift_level : bool
        If true, the series at d is x - s(d) x_1, where s rises as a cosine from 0 at d = 1/2 to 1
        at d = 3/4.

    Returns
    -------
    ndarray
        The estimates. A row of zeros, or a NaN bound, gives NaN.
    """
    d = np.full(len(x), np.nan)
    scale = np.abs(x).max(axis=1)
    usable = np.flatnonzero((scale > 0) & np.isfinite(scale) & (lower < upper))
    size = max(1, _BATCH_VALUES // x.shape[1])
    for start in range(0, usable.size, size):
        rows = usable[start : start + size]
        pieces = range(math.floor(lower[rows].min()), math.ceil(upper[rows].max()))
        coefficients = _interpolate(x[rows] / scale[rows, None], m, pieces, shift_level)
        d[rows] = _search(coefficients, pieces.start, lower[rows], upper[rows])
    return d


def _interpolate(x: Floats, m: int, pieces: range, shift_level: bool) -> Floats:
    """Return the Chebyshev coefficients of S on [k, k + 1], for each k in `pieces`.

    They are indexed by row, piece, power of s(d) and term.
    """
    from scipy import fft

    count, n = x.shape
    nodes = 14 + math.ceil(math.log(n))
    log_g = np.log(2 * math.pi / n * np.arange(1, m + 1)).mean()
    size = fft_length(2 * n)
    spectrum = fft.rfft(x, size)
    values = np.empty((count, len(pieces), 3 if shift_level else 1, nodes))
    for node, fraction in enumerate((1 + np.cos(np.linspace(0, math.pi, nodes))) / 2):
        weights = fractional_weights(fraction, n)
        filtered = fft.irfft(spectrum * fft.rfft(weights, size), size)[:, :n]
        if shift_level:
            filtered = np.vstack([filtered, np.cumsum(weights)])  # a constant series, filtered
        for k, transform in _whole_differences(filtered, m, pieces):
            own, level = transform[:count], transform[-1]
            sums = [(own * own).sum(axis=1)]
            if shift_level:
                sums += [
                    -2 * x[:, 0] * (own * level).sum(axis=1),
                    x[:, 0] ** 2 * (level * level).sum(),
                ]
            values[:, k - pieces.start, :, node] = np.transpose(sums) * math.exp(
                -2 * (k + fraction) * log_g
            )
    coefficients = fft.dct(values, type=1) / (nodes - 1)
    coefficients[..., [0, -1]] /= 2
    return coefficients


def _whole_differences(x: Floats, m: int, orders: range) -> Iterator[tuple[int, Floats]]:
    """Yield each order k, with the real and imaginary parts of (1 - L)^k x at m frequencies."""
    from scipy import fft

    summed = differenced = x
    for k in (*range(max(orders.stop, 0)), *range(-1, orders.start - 1, -1)):
        if k > 0:
            differenced = np.diff(differenced, prepend=0.0)
        elif k < 0:
            summed = np.cumsum(summed, axis=1)
        if k in orders:
            yield (
                k,
                fft.rfft(summed if k < 0 else differenced)[:, 1 : m + 1].copy().view(np.float64),
            )


@kernel
def _search(coefficients: Floats, first: int, lower: Floats, upper: Floats) -> Floats:
    """Return each row's best d, among the two ends and the local minima between them."""
    best = np.empty(len(coefficients))
    for row in range(len(coefficients)):
        own, left = coefficients[row], lower[row]
        best[row] = left
        minimum, slope = _objective(own, first, left)
        for point in range(
            math.floor(left / _SCAN_STEP) + 1, math.ceil(upper[row] / _SCAN_STEP) + 1
        ):
            right, falling = min(point * _SCAN_STEP, upper[row]), slope < 0
            slope = _objective(own, first, right)[1]
            if falling and slope >= 0:
                below, above = left, right
                for _ in range(_BISECTIONS):
                    middle = (below + above) / 2
                    below, above = (
                        (middle, above)
                        if _objective(own, first, middle)[1] < 0
                        else (below, middle)
                    )
                value = _objective(own, first, above)[0]
                if value < minimum:
                    best[row], minimum = above, value
            left = right
        if _objective(own, first, upper[row])[0] < minimum:
            best[row] = upper[row]
    return best


@kernel
def _objective(coefficients: Floats, first: int, d: float) -> tuple[float, float]:
    """Return S and its slope at d, by Clenshaw's recurrence within Horner's rule in s(d)."""
    pieces, powers, terms = coefficients.shape
    piece = max(0, min(math.floor(d) - first, pieces - 1))
    u = 2 * (d - (first + piece)) - 1
    s, s_slope = (0.0 if d <= 0.5 else 1.0), 0.0
    if powers > 1 and 0.5 < d < 0.75:
        s, s_slope = (1 - math.cos(4 * math.pi * d)) / 2, 2 * math.pi * math.sin(4 * math.pi * d)
    value = slope = 0.0
    for power in range(powers - 1, -1, -1):
        b = b_next = db = db_next = 0.0
        for k in range(terms - 1, 0, -1):
            db, db_next = 2 * (b + u * db) - db_next, db
            b, b_next = coefficients[piece, power, k] + 2 * u * b - b_next, b
        slope = slope * s + value * s_slope + 2 * (b + u * db - db_next)
        value = value * s + coefficients[piece, power, 0] + u * b - b_next
    return value, slope
