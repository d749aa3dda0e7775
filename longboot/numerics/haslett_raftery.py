"""Haslett and Raftery's (1989) approximation to the Gaussian ARFIMA likelihood."""

import dataclasses
import functools
import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.arfima_fit import Likelihood
from longboot.numerics.filter_tables import NO_NODES, interpolate, nodes_for
from longboot.numerics.jit import inlined, kernel
from longboot.numerics.lag_polynomials import (
    PADDING,
    add_lags,
    add_multiple,
    divide,
    dot,
    multiply,
    set_multiple,
)
from longboot.numerics.newton import ROUNDING, SPACING
from longboot.numerics.vector_math import exp, log

_PANEL = 1024
"""So many outputs stay in the processor's first cache while all the weights pass over them."""


def likelihood(x: Floats, lags: int, lower: float, upper: float, precision: float) -> Likelihood:
    """Return the likelihood of the series in `x`, with forecasts from `lags` past values.

    Its tables cover d from `lower` to `upper`, to the given relative precision.
    """
    n = x.shape[1]
    lags = min(lags, n)
    log_ages = np.log(np.arange(lags + 1, n + 1) / lags)

    def reading(part: Floats, nodes: Floats, table: Floats) -> Likelihood:
        return Likelihood.with_derivatives(
            functools.partial(_evaluate, part, log_ages, nodes, table)
        )

    def tabulated(rows: slice) -> Likelihood:
        nodes = nodes_for(lower, upper, n, precision, pole=1)
        return reading(x[rows], nodes, _tabulate(x[rows], log_ages, nodes))

    return dataclasses.replace(reading(x, NO_NODES, np.empty((0, 0, 0))), tabulated=tabulated)


@kernel
def _tabulate(x: Floats, log_ages: Floats, nodes: Floats) -> Floats:
    """Return the `_forecast_errors` at each node: each series', then those of a series of ones.

    The first error is left out of account, so its place in the last table holds the log variances.
    """
    count, n = x.shape
    table, distant_means = np.empty((count + 1, nodes.size, n)), np.empty(log_ages.size)
    for row in range(count):
        _fill_distant_means(x[row], distant_means)
        for k in range(nodes.size):
            table[count, k, 0] = _forecast_errors(
                x[row], distant_means, log_ages, nodes[k], table[row, k], table[count, k]
            )
    return table


@kernel
def _evaluate(
    x: Floats,
    log_ages: Floats,
    nodes: Floats,
    table: Floats,
    rows: Ints,
    models: Floats,
    p: int,
    ceiling: Floats,
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return each model's variance and log determinant, and the objective's gradient and Hessian.

    The derivatives of the forecast errors in d are finite differences, and the rest are exact.
    """
    (count, size), n = models.shape, x.shape[1]
    variance, log_determinant = np.empty(count), np.empty(count)
    gradient, hessian = np.zeros((count, size)), np.zeros((count, size, size))
    errors, work, logs = np.empty((3, n)), np.empty((5, n)), np.empty(3)
    ones, distant_means = np.empty(n), np.empty(log_ages.size)
    for i in range(count):
        series = x[rows[i]]
        if nodes.size == 0:
            _fill_distant_means(series, distant_means)
        for k in range(3):
            d, own = models[i, 0] + (0.0, SPACING, -SPACING)[k], errors[k]
            if nodes.size:
                interpolate(table[rows[i]], nodes, d, own)
                interpolate(table[len(x)], nodes, d, ones)
                later_logs = ones[0]
            else:
                later_logs = _forecast_errors(series, distant_means, log_ages, d, own, ones)
            first_log = math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d)
            ones[0] = math.exp(-first_log / 2)
            own[0], logs[k] = series[0] * ones[0], (first_log + later_logs) / n
            add_multiple(own, -dot(own, ones) / dot(ones, ones), ones)  # the best mean
            if k == 0:
                variance[i], log_determinant[i] = (
                    _arma_squares(own, models[i], p, work) / n,
                    logs[0],
                )
                if not math.log(variance[i]) + logs[0] <= ceiling[i] + ROUNDING:
                    break
        else:
            for t in range(n):
                up, down = errors[1, t] - errors[0, t], errors[2, t] - errors[0, t]
                errors[1, t], errors[2, t] = (
                    (up - down) * (0.5 / SPACING),
                    (up + down) * SPACING**-2,
                )
            _arma_derivatives(errors[1], errors[2], models[i], p, work, gradient[i], hessian[i])
            gradient[i, 0] += (logs[1] - logs[2]) / (2 * SPACING)
            hessian[i, 0, 0] += (logs[1] + logs[2] - 2 * logs[0]) / SPACING**2
    return variance, log_determinant, gradient, hessian


@inlined
def _fill_distant_means(x: Floats, means: Floats) -> None:
    """Fill in the mean of the first t values, for t = 0, 1, ..."""
    total = 0.0
    for t in range(means.size):
        means[t] = total / max(t, 1)
        total += x[t]


@kernel
def _forecast_errors(
    x: Floats, distant_means: Floats, log_ages: Floats, d: float, errors: Floats, ones: Floats
) -> float:
    """Fill `errors` with fractional noise's standardised forecast errors, from the second on.

    `ones` receives those of a series of ones, by which the errors move with the mean. The result is
    the sum of their log variances. The first variance is left to the caller, as it has a pole at
    d = 1/2.

    The early errors are exact, and need no Durbin-Levinson recursion. Lag j of k has the weight
    pi_j g_(k-j) / g_k, where pi are the coefficients of (1 - L)^d and g are those of
    (1 - L)^(d-1). The partial autocorrelation at lag k is d / (k - d).
    """
    lags = x.size - log_ages.size
    weights, g, variances = np.empty(lags + 1), np.empty(lags + 1), np.empty(lags + 1)
    for k in range(1, lags + 1):
        g[k], variances[k] = 1 - d / k, d / (k - d)
    weights[0] = g[0] = product = ones_error = 1.0
    variance = math.exp(math.lgamma(2 - 2 * d) - 2 * math.lgamma(2 - d))
    for k in range(1, lags + 1):
        pacf = variances[k]
        weights[k] = product * (-d / k)
        product *= g[k]
        variance *= 1 - pacf**2 if k > 1 else 1.0
        ones_error *= 1 - pacf
        g[k], variances[k] = product, variance
        if k < lags:
            ones[k] = ones_error

    scaled, logs = np.zeros(PADDING + lags), 0.0
    for k in range(lags):
        errors[k] = scaled[PADDING + k] = g[k] * x[k]
    add_lags(scaled, PADDING, weights[:lags], errors[:lags])
    for k in range(1, lags):
        inverse_sd = 1 / math.sqrt(variances[k])
        errors[k] *= inverse_sd / g[k]
        ones[k] *= inverse_sd
        logs += log(variances[k])

    late, late_x, late_ones = errors[lags:], x[lags:], ones[lags:]
    for t in range(late.size):
        distant = g[lags - 1] * (exp(-d * log_ages[t]) - 1) if t else 0.0
        late[t] = late_x[t] + distant * distant_means[t]
        late_ones[t] = g[lags] + distant
    for first in range(lags, x.size, _PANEL):
        add_lags(x, first, weights, errors[first : first + _PANEL])
    return logs


@inlined
def _arma_squares(errors: Floats, model: Floats, p: int, work: Floats) -> float:
    """Return the sum of squared ARMA residuals, with zeros before the sample.

    The first two rows of `work` receive u = errors / (1 + ma L), and the residuals (1 - ar L) u.
    """
    u, residuals = work[0], work[1]
    set_multiple(u, 1.0, errors)
    divide(u, u, u, model[1 + p :], 1.0, 1)
    multiply(u, model[1 : 1 + p], residuals)
    return dot(residuals, residuals)


@kernel
def _arma_derivatives(
    slopes: Floats,
    bends: Floats,
    model: Floats,
    p: int,
    work: Floats,
    gradient: Floats,
    hessian: Floats,
) -> None:
    """Fill in the derivatives of the logarithm of `_arma_squares`, which has left its `work`.

    `slopes` and `bends` are the errors' first two derivatives in d, and are used up. The residuals
    r have as their derivatives in ar and in ma the lags of -u and of -r / (1 + ma L). A second
    derivative that divides by 1 + ma L once more is needed only in its product with r, and there r
    is divided instead, in reversed time.
    """
    ar, ma, n = model[1 : 1 + p], model[1 + p :], slopes.size
    u, residuals, by_d, by_ma, backwards = work[0], work[1], work[2], work[3], work[4]
    set_multiple(by_ma, 1.0, residuals)
    set_multiple(backwards, 1.0, residuals)
    divide(slopes, bends, by_ma, ma, 1.0, 1)
    divide(backwards, backwards, backwards, ma, 1.0, -1)
    multiply(slopes, ar, by_d)
    scale, bend = 2 / dot(residuals, residuals), dot(residuals, bends)
    for j in range(p):
        bend -= ar[j] * dot(residuals[j + 1 :], bends)
    for k in range(model.size):
        first, lag = (by_d, 0) if k == 0 else (u, k) if k <= p else (by_ma, k - p)
        sign = -1.0 if k else 1.0
        gradient[k] = scale * sign * dot(residuals[lag:], first)
        for h in range(k + 1):
            second, other = (by_d, 0) if h == 0 else (u, h) if h <= p else (by_ma, h - p)
            both = max(lag, other)
            total = (-sign if h else sign) * dot(
                first[both - lag : n - lag], second[both - other :]
            )
            if k > p:
                times = -1 if h == 0 else 1 if h <= p else 2
                total += times * dot(backwards[lag + other :], second)
            elif h == 0:
                total += -dot(residuals[lag:], slopes) if k else bend
            hessian[k, h] = hessian[h, k] = scale * total - gradient[k] * gradient[h]
