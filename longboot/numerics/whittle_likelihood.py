"""Whittle's approximation to the Gaussian ARFIMA likelihood.

It uses the Fourier frequencies w_j strictly between 0 and pi, where j = 1..floor((n - 1) / 2).
"""

import functools
import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import exp, log


@functools.lru_cache(maxsize=4)
def log_gains(n: int) -> Floats:
    """Return log |1 - exp(i w_j)| = log(2 sin(w_j / 2)), the log gain of one difference."""
    return np.log(2 * np.sin(math.pi / n * np.arange(1, (n + 1) // 2)))


def harmonics(n: int, order: int) -> Floats:
    """Return cos(k w_j) stacked on sin(k w_j), each with a row for k = 1..order."""
    angles = 2 * math.pi / n * np.outer(np.arange(1, order + 1), np.arange(1, (n + 1) // 2))
    return np.stack([np.cos(angles), np.sin(angles)])


@kernel
def likelihood(
    power: Floats, gains: Floats, waves: Floats, rows: Ints, d: Floats, ar: Floats, ma: Floats
) -> tuple[Floats, Floats]:
    """Evaluate candidate models on the periodograms in `power`.

    `gains` are the `log_gains`, and `waves` the `harmonics`. With those three given, this is an
    `arfima_fit.Likelihood`, which describes the rest.
    """
    m = gains.size
    variance, log_determinant = np.empty(d.shape), np.empty(d.shape)
    ar_gain, ma_gain, imaginary = np.empty(m), np.empty(m), np.empty(m)
    for i in range(rows.size):
        ordinates = power[rows[i]]
        for k in range(d.shape[1]):
            _squared_gain(ar[i, k], -1.0, waves, ar_gain, imaginary)
            _squared_gain(ma[i, k], 1.0, waves, ma_gain, imaginary)
            twice_d, total, logs = 2 * d[i, k], 0.0, 0.0
            for j in range(m):
                whitening = exp(twice_d * gains[j]) * ar_gain[j] / ma_gain[j]
                total += ordinates[j] * whitening
                logs += log(whitening)
            variance[i, k], log_determinant[i, k] = 2 * math.pi * total / m, -logs / m
    return variance, log_determinant


@kernel
def _squared_gain(
    coefficients: Floats, sign: float, waves: Floats, out: Floats, imaginary: Floats
) -> None:
    """Fill `out` with |1 + sign sum_k coefficients_k exp(i k w_j)|^2. `imaginary` is work space."""
    for j in range(out.size):
        out[j], imaginary[j] = 1.0, 0.0
    for k in range(coefficients.size):
        coefficient, cosines, sines = sign * coefficients[k], waves[0, k], waves[1, k]
        for j in range(out.size):
            out[j] += coefficient * cosines[j]
            imaginary[j] += coefficient * sines[j]
    for j in range(out.size):
        out[j] = out[j] ** 2 + imaginary[j] ** 2
