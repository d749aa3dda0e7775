"""The autocovariances of a stationary ARFIMA model, at a cost that no autoregressive root affects.

The model is (1 - ar L)(1 - L)^d x = (1 + ma L) e with var(e) = 1. These are kernels, because the
search of a likelihood needs thousands of models.
"""

import math

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import flush_to_zero

_LOG_STEP, _FIRST_NODE, _NODES = 0.25, -80.0, 336


@kernel
def fractional_noise_acvf(d: float, count: int) -> Floats:
    """Return the first `count` autocovariances of (1 - L)^-d e, for d < 1/2."""
    acvf = np.empty(count)
    acvf[0] = math.exp(math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d))
    for k in range(1, count):
        acvf[k] = acvf[k - 1] * ((k - 1 + d) / (k - d))
    return acvf


def yule_walker_inverse(ar: Floats) -> Floats:
    """Invert the first p + 1 Yule-Walker equations, for each polynomial along the last axis."""
    lags = np.arange(ar.shape[-1] + 1)
    equations = np.tile(np.eye(lags.size), (*ar.shape[:-1], 1, 1))
    for j in lags[1:]:
        equations[..., lags, np.abs(lags - j)] -= ar[..., j - 1, None]
    return np.linalg.inv(equations)


@kernel
def arfima_acvf(d: float, ar: Floats, ma: Floats, inverse: Floats, count: int) -> Floats:
    """Return the first `count` autocovariances, given the `yule_walker_inverse` of `ar`.

    `count` must exceed p.
    """
    return _apply_ma(_solve_yule_walker(d, ar, inverse, count + ma.size), ma)


@kernel
def _solve_yule_walker(d: float, ar: Floats, inverse: Floats, count: int) -> Floats:
    """Return the first `count` autocovariances gamma of ARFIMA(p, d, 0).

    Let g be those of the fractional noise, and h its cross-covariances with the series. For k >= 0,
    gamma(k) - sum_j ar_j gamma(|k - j|) = h(k) and h(k) - sum_j ar_j h(k + j) = g(k). So h runs
    backwards from p far values, and gamma runs forwards from its first p + 1.
    """
    p = ar.size
    cross, acvf = fractional_noise_acvf(d, count + p), np.zeros(count)
    for k in range(count, count + p):
        cross[k] = _cross_covariance(d, ar, k)
    for k in range(count - 1, -1, -1):
        for j in range(p):
            cross[k] += ar[j] * cross[k + 1 + j]
    for k in range(p + 1):
        for j in range(p + 1):
            acvf[k] += inverse[k, j] * cross[j]
    for k in range(p + 1, count):
        value = cross[k]
        for j in range(p):
            value += ar[j] * acvf[k - 1 - j]
        acvf[k] = flush_to_zero(value)
    return acvf


@kernel
def _cross_covariance(d: float, ar: Floats, lag: int) -> float:
    """Return h(lag), the series' cross-covariance with its fractional noise, for lag > 1.

    It is sin(pi d) / pi times the integral over (0, 1) of x^(lag+d-1) (1 - x)^(-2d) / (1 - ar(x)),
    as follows from writing g as a beta integral. In log(-log x), the trapezoid rule is exact to
    rounding, and its terms below the first node form a geometric series.
    """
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
def _apply_ma(acvf: Floats, ma: Floats) -> Floats:
    """Return the autocovariances after the filter 1 + ma L, which uses up the last q of them."""
    filtered = np.zeros(acvf.size - ma.size)
    for i in range(ma.size + 1):
        for j in range(ma.size + 1):
            weight = (ma[i - 1] if i else 1.0) * (ma[j - 1] if j else 1.0)
            for k in range(filtered.size):
                filtered[k] += weight * acvf[abs(k + i - j)]
    return filtered
