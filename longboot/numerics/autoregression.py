"""Fitting x_t = a_1 x_(t-1) + ... + a_p x_(t-p) + e_t to every row of a batch."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import inlined, kernel
from longboot.numerics.vector_math import padded_length


@dataclass(frozen=True)
class ArFits:
    """The autoregressions of every order up to some maximum, for each series."""

    reflections: Floats
    """Partial autocorrelations at lags 1, 2, ...: a row for each series."""
    mean_square: Floats
    """The innovation variance at order 0."""

    def variances(self) -> Floats:
        """The innovation variance at orders 0, 1, ..."""
        return np.column_stack([self.mean_square, 1 - self.reflections**2]).cumprod(
            axis=1, dtype=float
        )

    def aic_order(self, n: int) -> Ints:
        """The order p that minimises n log(variance) + 2p."""
        variances = np.maximum(self.variances(), np.finfo(float).tiny)
        return np.argmin(n * np.log(variances) + 2 * np.arange(variances.shape[1]), axis=1)

    def cut_at(self, orders: Ints) -> "ArFits":
        """The same fits, with nothing added beyond each series' own order."""
        kept = np.arange(self.reflections.shape[1]) < orders[:, None]
        return ArFits(np.where(kept, self.reflections, 0.0), self.mean_square)

    def coefficients(self, order: int) -> Floats:
        """A row for each series. The transpose is contiguous, for kernels that take the series side by side."""
        return _step_up(self.reflections, order)


def burg(x: Floats, order: int) -> ArFits:
    """Burg's method on the rows of x, as they are: no mean is removed."""
    return ArFits(*_burg(np.ascontiguousarray(x), order))


def yule_walker(autocovariances: Floats) -> ArFits:
    """The Yule-Walker fits, from a row of autocovariances at lags 0..order for each series."""
    return ArFits(
        _levinson(np.ascontiguousarray(autocovariances, dtype=float)), autocovariances[:, 0]
    )


def impulse_responses(ar: Floats, lags: int) -> Floats:
    """The coefficients of 1 / (1 - ar L) at lags 0..lags, for each row of `ar`."""
    return _respond(np.ascontiguousarray(ar.T), lags).T


def reflect_roots(ar: Floats) -> Floats:
    """Replace each inverse root z outside the unit circle by 1 / conj(z), which keeps the spectrum's shape."""
    roots = np.roots(np.append(1.0, -ar))
    polynomial = np.append(1.0, -ar).astype(complex)
    # Only the explosive factors are exchanged: rebuilding a long polynomial from all its roots loses digits.
    for root in roots[np.abs(roots) > 1]:
        rest = np.polydiv(polynomial[::-1], [-root, 1])[0][::-1]
        polynomial = np.convolve(rest, [1, -1 / np.conj(root)])
    return -polynomial.real[1:]


@kernel
def _respond(ar: Floats, lags: int) -> Floats:
    order, count = ar.shape
    response = np.zeros((lags + 1, count))
    for i in range(count):
        response[0, i] = 1
    for lag in range(1, lags + 1):
        for j in range(min(order, lag)):
            now, a, earlier = response[lag], ar[j], response[lag - 1 - j]
            for i in range(count):
                now[i] += a[i] * earlier[i]
    return response


@kernel
def _burg(x: Floats, order: int) -> tuple[Floats, Floats]:
    count, n = x.shape
    reflections = np.zeros((count, order))
    mean_square = np.zeros(count)
    errors = np.zeros(
        (4, padded_length(n + 1) + 64), x.dtype
    )  # forward and backward, at even and at odd orders
    for row in range(count):
        errors[:] = 0
        k = total = x.dtype.type(0)
        for t in range(n):
            errors[0, t] = errors[1, t] = x[row, t]
            total += x[row, t] * x[row, t]
        mean_square[row] = total / n
        for lag in range(order):
            old, new = 2 * (lag & 1), 2 - 2 * (lag & 1)
            k = _burg_step(
                errors[old], errors[old + 1], errors[new], errors[new + 1], k, n - 1 - lag
            )
            reflections[row, lag] = k
    return reflections, mean_square


@inlined
def _burg_step(
    forward: Floats, backward: Floats, ahead: Floats, behind: Floats, k: Any, pairs: int
) -> Any:
    """Apply the last reflection k, move the errors one step apart, and return the next. One pass does it all."""
    cross = energy = zero = k - k
    for t in range(padded_length(pairs + 2)):
        f = forward[t + 1] - k * backward[t + 1]
        b = (backward[t] - k * forward[t]) if np.int32(t) < np.int32(pairs) else zero
        ahead[t], behind[t] = f, b
        cross += f * b
        energy += f * f + b * b
    return (
        (cross + cross) / energy if energy != 0 else zero
    )  # a lower order may already fit exactly


@kernel
def _levinson(autocovariances: Floats) -> Floats:
    count, order = autocovariances.shape[0], autocovariances.shape[1] - 1
    reflections, a = np.zeros((count, order)), np.zeros(order)
    for row in range(count):
        variance = autocovariances[row, 0]
        for p in range(order):
            unexplained = autocovariances[row, p + 1]
            for j in range(p):
                unexplained -= a[j] * autocovariances[row, p - j]
            k = reflections[row, p] = a[p] = unexplained / variance
            variance *= 1 - k * k
            for j in range((p + 1) // 2):
                a[j], a[p - 1 - j] = a[j] - k * a[p - 1 - j], a[p - 1 - j] - k * a[j]
    return reflections


@kernel
def _step_up(reflections: Floats, order: int) -> Floats:
    """Levinson's recursion from partial autocorrelations to coefficients, with the series side by side."""
    a = reflections[:, :order].T.copy()
    for p in range(order):
        for j in range((p + 1) // 2):
            k, low, high = a[p], a[j], a[p - 1 - j]
            if j == p - 1 - j:
                low *= 1 - k
            else:
                for i in range(k.size):
                    low[i], high[i] = low[i] - k[i] * high[i], high[i] - k[i] * low[i]
    return a.T
