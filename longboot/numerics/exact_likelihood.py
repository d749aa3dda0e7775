"""The exact Gaussian likelihood of a stationary ARFIMA model, by the Durbin-Levinson recursion."""

import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import kernel

_LOG_STEP, _FIRST_NODE, _NODES = 0.25, -80.0, 336
_NEGLIGIBLE = 1e-100
"""Smaller terms are dropped, since their products would be subnormal numbers, which are slow."""


def likelihood(x: Floats, rows: Ints, d: Floats, ar: Floats, ma: Floats) -> tuple[Floats, Floats]:
    """An `arfima_fit.Likelihood` once it has the series, whose mean is taken to be zero."""
    lags = np.arange(ar.shape[2] + 1)
    equations = np.tile(np.eye(lags.size), (*d.shape, 1, 1))
    for j in lags[1:]:
        equations[:, :, lags, np.abs(lags - j)] -= ar[:, :, j - 1, None]
    return _likelihood(x, rows, d, ar, ma, np.linalg.inv(equations))


@kernel
def _likelihood(
    x: Floats, rows: Ints, d: Floats, ar: Floats, ma: Floats, inverses: Floats
) -> tuple[Floats, Floats]:
    n, q = x.shape[1], ma.shape[2]
    variance, log_determinant = np.empty(d.shape), np.empty(d.shape)
    for i in range(rows.size):
        for k in range(d.shape[1]):
            gammas = _with_ma(_autocovariances(d[i, k], ar[i, k], inverses[i, k], n + q), ma[i, k])
            variance[i, k], log_determinant[i, k] = _durbin_levinson(x[rows[i]], gammas)
    return variance, log_determinant


@kernel
def _autocovariances(d: float, ar: Floats, inverse: Floats, count: int) -> Floats:
    """Those of ARFIMA(p, d, 0), as `models` solves for them, but compiled: a search needs thousands.

    `inverse` is that of the first p + 1 Yule-Walker equations.
    """
    p = ar.size
    h, gammas = np.empty(count + p), np.zeros(count)
    h[0] = math.exp(math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d))
    for k in range(1, count):
        h[k] = h[k - 1] * ((k - 1 + d) / (k - d))
    for k in range(count, count + p):
        h[k] = _cross_covariance(d, ar, k)
    for k in range(count - 1, -1, -1):
        for j in range(p):
            h[k] += ar[j] * h[k + 1 + j]
    for k in range(p + 1):
        for j in range(p + 1):
            gammas[k] += inverse[k, j] * h[j]
    for k in range(p + 1, count):
        value = h[k]
        for j in range(p):
            value += ar[j] * gammas[k - 1 - j]
        gammas[k] = 0.0 if abs(value) < _NEGLIGIBLE else value
    return gammas


@kernel
def _cross_covariance(d: float, ar: Floats, lag: int) -> float:
    """That of the series with its fractional noise: a beta integral, by the trapezoid rule in log(-log x)."""
    total = 0.0
    for node in range(_NODES):
        t = math.exp(_FIRST_NODE + _LOG_STEP * node)
        x, polynomial = math.exp(-t), 0.0
        for j in range(ar.size - 1, -1, -1):
            polynomial = (polynomial + ar[j]) * x
        term = t * math.exp(-(lag + d) * t - 2 * d * math.log(-math.expm1(-t))) / (1 - polynomial)
        total += term if node else term / -math.expm1((2 * d - 1) * _LOG_STEP)
    return math.sin(math.pi * d) / math.pi * _LOG_STEP * total


@kernel
def _with_ma(gammas: Floats, ma: Floats) -> Floats:
    """Autocovariances after the filter 1 + ma L, which uses up the last q of them."""
    filtered = np.zeros(gammas.size - ma.size)
    for i in range(ma.size + 1):
        for j in range(ma.size + 1):
            weight = (ma[i - 1] if i else 1.0) * (ma[j - 1] if j else 1.0)
            for k in range(filtered.size):
                filtered[k] += weight * gammas[abs(k + i - j)]
    return filtered


@kernel
def _durbin_levinson(x: Floats, gammas: Floats) -> tuple[float, float]:
    """The means of the squared standardised forecast errors and of their log variances.

    The forecast's weights are kept in both orders, so that every loop runs forwards and vectorises.
    """
    n = x.size
    by_lag, by_time = np.zeros(n), np.zeros(n)
    variance, explained = gammas[0], 0.0
    squares, logs = x[0] ** 2 / variance, math.log(variance)
    for t in range(1, n):
        reflection = (gammas[t] - explained) / variance
        reflection = 0.0 if abs(reflection) < _NEGLIGIBLE else reflection
        variance *= 1 - reflection**2
        by_lag[t - 1] = by_time[n - t] = reflection
        weights, later_x, later_gammas = by_time[n - t + 1 :], x[1:], gammas[2:]
        forecast, explained = reflection * x[0], reflection * gammas[1]
        for s in range(t - 1):
            weight = weights[s] - reflection * by_lag[s]
            by_lag[s] -= reflection * weights[s]
            weights[s] = weight
            forecast += weight * later_x[s]
            explained += weight * later_gammas[s]
        squares += (x[t] - forecast) ** 2 / variance
        logs += math.log(variance)
    return squares / n, logs / n
