"""Multiplying and dividing a series by a lag polynomial, from rest, inside a kernel."""

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.jit import inlined, kernel

PADDING = 8
"""The zeros that `add_lags` needs before a series that it filters from the start."""


@inlined
def dot(x: Floats, y: Floats) -> float:
    """Return the sum of products over the length of `x`."""
    total = 0.0
    for t in range(x.size):
        total += x[t] * y[t]
    return total


@inlined
def add_multiple(out: Floats, factor: float, x: Floats) -> None:
    """Add `factor` times `x` to `out`, over the length of `out`."""
    for t in range(out.size):
        out[t] += factor * x[t]


@inlined
def set_multiple(out: Floats, factor: float, x: Floats) -> None:
    """Fill `out` with `factor` times `x`."""
    for t in range(out.size):
        out[t] = factor * x[t]


@inlined
def multiply(x: Floats, ar: Floats, out: Floats) -> None:
    """Fill `out` with (1 - ar L) x."""
    set_multiple(out, 1.0, x)
    for j in range(ar.size):
        add_multiple(out[j + 1 :], -ar[j], x)


@kernel
def divide(x: Floats, y: Floats, z: Floats, coefficients: Floats, sign: float, step: int) -> None:
    """Divide three series by 1 + sign coefficients L, in place. A `step` of -1 reverses time.

    Each value waits for the one before, so three series take no longer than one. A caller with
    fewer passes one of them again.
    """
    if coefficients.size == 0:
        return
    first, start = sign * coefficients[0], 0 if step > 0 else x.size - 1
    a = b = c = 0.0
    done = 0
    if coefficients.size == 1:  # Two values at a time, so that only every other one waits.
        done, square = x.size - x.size % 2, first * first
        for k in range(0, done, 2):
            t, s = np.uint64(start + step * k), np.uint64(start + step * (k + 1))
            x0, y0, z0 = x[t], y[t], z[t]
            x1, y1, z1 = x[s] - first * x0, y[s] - first * y0, z[s] - first * z0
            x[t], y[t], z[t] = x0 - first * a, y0 - first * b, z0 - first * c
            a, b, c = x1 + square * a, y1 + square * b, z1 + square * c
            x[s], y[s], z[s] = a, b, c
    for k in range(done, x.size):
        t = np.uint64(start + step * k)
        a, b, c = x[t] - first * a, y[t] - first * b, z[t] - first * c
        for j in range(1, min(coefficients.size, k)):
            s, weight = np.uint64(start + step * (k - 1 - j)), sign * coefficients[j]
            a, b, c = a - weight * x[s], b - weight * y[s], c - weight * z[s]
        x[t], y[t], z[t] = a, b, c


@kernel
def add_lags(x: Floats, start: int, weights: Floats, out: Floats) -> None:
    """Add sum_(j >= 1) weights_j x_(start + t - j) to out_t, eight lags in each pass.

    Either `x` has all those values, or it has zeros before `start`, at least `PADDING` of them.
    """
    for j in range(8, weights.size, 8):
        past, later = x[max(start - j, 0) :], out[max(j - start, 0) :]
        w0, w1, w2, w3 = weights[j], weights[j - 1], weights[j - 2], weights[j - 3]
        w4, w5, w6, w7 = weights[j - 4], weights[j - 5], weights[j - 6], weights[j - 7]
        for t in range(later.size):
            later[t] += (w0 * past[t] + w1 * past[t + 1] + w2 * past[t + 2] + w3 * past[t + 3]) + (
                w4 * past[t + 4] + w5 * past[t + 5] + w6 * past[t + 6] + w7 * past[t + 7]
            )
    for j in range(weights.size - (weights.size - 1) % 8, weights.size):
        add_multiple(out[max(j - start, 0) :], weights[j], x[max(start - j, 0) :])
