"""Whittle's approximation to the Gaussian ARFIMA likelihood, over the Fourier frequencies between 0 and pi."""

import functools
import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import exp, log


@functools.lru_cache(maxsize=4)
def log_gains(n: int) -> Floats:
    """log |1 - exp(i w_j)| = log(2 sin(w_j / 2)) for j = 1..floor((n - 1) / 2)."""
    return np.log(2 * np.sin(math.pi / n * np.arange(1, (n + 1) // 2)))


def harmonics(n: int, order: int) -> Floats:
    """cos(k w_j) and sin(k w_j) at those frequencies, with a row for each k = 1..order."""
    angles = 2 * math.pi / n * np.outer(np.arange(1, order + 1), np.arange(1, (n + 1) // 2))
    return np.stack([np.cos(angles), np.sin(angles)])


@kernel
def likelihood(
    power: Floats, gains: Floats, waves: Floats, rows: Ints, d: Floats, ar: Floats, ma: Floats
) -> tuple[Floats, Floats]:
    """An `arfima_fit.Likelihood` once it has the periodograms, the `log_gains` and the `harmonics`."""
    m = gains.size
    variance, log_determinant = np.empty(d.shape), np.empty(d.shape)
    above, below, imaginary = np.empty(m), np.empty(m), np.empty(m)
    for i in range(rows.size):
        ordinates = power[rows[i]]
        for k in range(d.shape[1]):
            _squared_gain(ar[i, k], -1.0, waves, above, imaginary)
            _squared_gain(ma[i, k], 1.0, waves, below, imaginary)
            twice_d, total, logs = 2 * d[i, k], 0.0, 0.0
            for j in range(m):
                whitening = exp(twice_d * gains[j]) * above[j] / below[j]
                total += ordinates[j] * whitening
                logs += log(whitening)
            variance[i, k], log_determinant[i, k] = 2 * math.pi * total / m, -logs / m
    return variance, log_determinant


@kernel
def _squared_gain(
    coefficients: Floats, sign: float, waves: Floats, out: Floats, imaginary: Floats
) -> None:
    """|1 + sign sum_k coefficients_k exp(i k w)|^2."""
    for j in range(out.size):
        out[j], imaginary[j] = 1.0, 0.0
    for k in range(coefficients.size):
        coefficient, cosines, sines = sign * coefficients[k], waves[0, k], waves[1, k]
        for j in range(out.size):
            out[j] += coefficient * cosines[j]
            imaginary[j] += coefficient * sines[j]
    for j in range(out.size):
        out[j] = out[j] ** 2 + imaginary[j] ** 2
