"""From shocks to periodogram ordinates by one matrix product.

The product is a kernel, not a call to BLAS, whose rounding depends on the shapes. Here an ordinate
has the same bits however many others are computed beside it.
"""

import functools
import math
from typing import Any

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.jit import inlined, kernel

_LINE = 16
"""The number of single-precision values in a cache line."""


def fourier_weights(n: int, m: int, response: Floats) -> Floats:
    """Return the weights that carry n shocks through a causal filter to the Fourier coefficients.

    Rows 2j and 2j + 1 give the cosine and the sine coefficient at frequency j + 1. An odd m is
    rounded up. `response` holds the filter's weights at lags 0, 1, ...
    """
    m += m % 2
    weights = padded_rows(2 * m, n)
    _fill_weights(weights, _waves(n, m), np.append(response, np.zeros(n - response.size)))
    return weights


@functools.lru_cache(maxsize=4)
def _waves(n: int, m: int) -> Floats:
    angles = 2 * math.pi / n * (np.outer(np.arange(1, m + 1), np.arange(n)) % n)
    return np.stack([np.cos(angles), np.sin(angles)], axis=1)


@kernel
def _fill_weights(weights: Floats, waves: Floats, response: Floats) -> None:
    """Give shock s the weight exp(i w s) sum_(t < n-s) response_t exp(i w t), at each frequency."""
    n = response.size
    for j in range(len(waves)):
        cosine, sine = waves[j, 0], waves[j, 1]
        real = imaginary = 0.0
        for t in range(n):
            real += response[t] * cosine[t]
            imaginary += response[t] * sine[t]
            s = np.uint64(n - 1 - t)
            weights[2 * j, s] = real * cosine[s] - imaginary * sine[s]
            weights[2 * j + 1, s] = real * sine[s] + imaginary * cosine[s]


@kernel
def padded_rows(rows: int, n: int) -> Floats:
    """Return single-precision zeros whose rows, of at least n, start and end on a cache line."""
    width = -(-n // _LINE) * _LINE
    memory = np.zeros(rows * width + _LINE, np.float32)
    first = -np.int64(memory.ctypes.data) // 4 % _LINE
    return memory[first : first + rows * width].reshape(rows, width)


@kernel
def ordinates(shocks: Floats, weights: Floats, factor: float) -> Floats:
    """Return factor (cosine^2 + sine^2), for the coefficients that `fourier_weights` give.

    The result has a row for each frequency and a column for each row of shocks. Four rows of shocks
    meet four rows of weights at a time, so that the sixteen sums stay in registers.
    """
    count, n = shocks.shape
    power = np.empty((len(weights) // 2, count))
    tile = padded_rows(4, n)
    zero = np.float32(0)
    for first in range(0, count, 4):
        height = min(4, count - first)
        for row in range(height):
            source = shocks[first + row]
            for t in range(n):
                tile[row, t] = source[t]
        for j in range(0, len(power), 2):
            w = weights[2 * j :]
            a = b = c = d = (zero, zero, zero, zero)
            for t in range(tile.shape[1]):
                x = (tile[0, t], tile[1, t], tile[2, t], tile[3, t])
                a, b = _add_multiple(a, w[0, t], x), _add_multiple(b, w[1, t], x)
                c, d = _add_multiple(c, w[2, t], x), _add_multiple(d, w[3, t], x)
            for row in range(height):
                power[j, first + row] = factor * (np.float64(a[row]) ** 2 + np.float64(b[row]) ** 2)
                power[j + 1, first + row] = factor * (
                    np.float64(c[row]) ** 2 + np.float64(d[row]) ** 2
                )
    return power


@inlined
def _add_multiple(sums: Any, weight: Any, x: Any) -> Any:
    return (
        sums[0] + weight * x[0],
        sums[1] + weight * x[1],
        sums[2] + weight * x[2],
        sums[3] + weight * x[3],
    )
