"""Fitting x_t = a_1 x_(t-1) + ... + a_p x_(t-p) + e_t to every row of a batch."""

from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import kernel


@dataclass(frozen=True)
class Lattice:
    """The autoregressions of every order up to some maximum, for each series."""

    reflections: Floats
    """Partial autocorrelations at lags 1, 2, ...: a row for each series."""
    mean_square: Floats
    """The innovation variance at order 0."""

    def variances(self) -> Floats:
        """The innovation variance at orders 0, 1, ..."""
        return np.column_stack([self.mean_square, 1 - self.reflections**2]).cumprod(axis=1, dtype=float)

    def aic_order(self, n: int) -> Ints:
        """The order p that minimises n log(variance) + 2p."""
        variances = np.maximum(self.variances(), np.finfo(float).tiny)
        return np.argmin(n * np.log(variances) + 2 * np.arange(variances.shape[1]), axis=1)

    def coefficients(self, order: int) -> Floats:
        return _step_up(self.reflections, order)


def burg(x: Floats, order: int) -> Lattice:
    """Burg's method on the rows of x, as they are: no mean is removed."""
    return Lattice(*_burg(np.ascontiguousarray(x), order))


@kernel
def _burg(x: Floats, order: int) -> tuple[Floats, Floats]:
    count, n = x.shape
    reflections = np.zeros((count, order))
    mean_square = np.zeros(count)
    forward, backward = np.empty(n, x.dtype), np.empty(n, x.dtype)
    for row in range(count):
        for t in range(n):
            forward[t] = backward[t] = x[row, t]
            mean_square[row] += x[row, t] * x[row, t] / n
        for lag in range(order):
            ahead = forward[lag + 1 :]
            cross = energy = x.dtype.type(0)
            for t in range(ahead.size):
                cross += ahead[t] * backward[t]
                energy += ahead[t] * ahead[t] + backward[t] * backward[t]
            if energy == 0:  # a lower order already fits exactly
                break
            k = (cross + cross) / energy
            reflections[row, lag] = k
            for t in range(ahead.size):
                ahead[t], backward[t] = ahead[t] - k * backward[t], backward[t] - k * ahead[t]
    return reflections, mean_square


@kernel
def _step_up(reflections: Floats, order: int) -> Floats:
    """Levinson's recursion from partial autocorrelations to coefficients."""
    coefficients = np.zeros((reflections.shape[0], order))
    for row in range(reflections.shape[0]):
        a = coefficients[row]
        for p in range(order):
            k = a[p] = reflections[row, p]
            for j in range((p + 1) // 2):
                a[j], a[p - 1 - j] = a[j] - k * a[p - 1 - j], a[p - 1 - j] - k * a[j]
    return coefficients
