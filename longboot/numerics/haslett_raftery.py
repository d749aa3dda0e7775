"""Haslett and Raftery's (1989) approximation to the Gaussian ARFIMA likelihood."""

import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.arfima_acvf import fractional_noise_acvf
from longboot.numerics.filters import fractional_weights
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import exp, log

_PANEL = 1024
"""So many outputs stay in the processor's first cache while all the weights pass over them."""


@kernel
def likelihood(
    x: Floats, lags: int, rows: Ints, d: Floats, ar: Floats, ma: Floats
) -> tuple[Floats, Floats]:
    """Evaluate candidate models on the series in `x`, with forecasts from `lags` past values.

    With `x` and `lags` given, this is an `arfima_fit.Likelihood`, which describes the rest.
    Adjacent candidates that have the same d share their filter.
    """
    n = x.shape[1]
    variance, log_determinant = np.empty(d.shape), np.empty(d.shape)
    errors, work, distant_means = np.empty(n), np.empty(n), np.empty(n)
    log_ages = np.empty(n)
    for t in range(n):
        log_ages[t] = log((t + 1) / lags)
    for i in range(rows.size):
        series, total = x[rows[i]], 0.0
        for t in range(lags, n):
            distant_means[t] = total / max(t - lags, 1)
            total += series[t - lags]
        for k in range(d.shape[1]):
            if k == 0 or d[i, k] != d[i, k - 1]:
                total = _forecast_errors(
                    series, distant_means, log_ages, min(lags, n), d[i, k], errors, work
                )
            log_determinant[i, k] = total / n
            variance[i, k] = _arma_squares(errors, ar[i, k], ma[i, k], work) / n
    return variance, log_determinant


@kernel
def _forecast_errors(
    x: Floats,
    distant_means: Floats,
    log_ages: Floats,
    lags: int,
    d: float,
    errors: Floats,
    ones_errors: Floats,
) -> float:
    """Fill `errors` with the standardised forecast errors of fractional noise around its best mean.

    `ones_errors` receives those of a series of ones, by which the errors move with the mean. The
    result is the sum of the log variances.
    """
    weights = fractional_weights(d, lags + 1)
    weight_sum = np.cumsum(weights)[-1]  # in order of lag, which a kernel's sum does not keep
    log_determinant = _exact_errors(x, weights, lags, d, errors, ones_errors)

    late, late_ones, means, ages = (
        errors[lags:],
        ones_errors[lags:],
        distant_means[lags:],
        log_ages[lags:],
    )
    last = lags * weights[lags] / d if d != 0 else 0.0
    for t in range(late.size):
        distant = last * (1 - exp(-d * ages[t])) if t else 0.0
        late[t] = x[lags + t] + distant * means[t]
        late_ones[t] = weight_sum + distant
    for first in range(lags, x.size, _PANEL):
        _add_lags(x[first - lags :], weights, lags, errors[first : first + _PANEL])

    cross = square = 0.0
    for t in range(x.size):
        cross += errors[t] * ones_errors[t]
        square += ones_errors[t] ** 2
    for t in range(x.size):
        errors[t] -= cross / square * ones_errors[t]
    return log_determinant


@kernel
def _exact_errors(
    x: Floats, weights: Floats, lags: int, d: float, errors: Floats, ones_errors: Floats
) -> float:
    """Fill in the first `lags` errors, which are exact, and return the sum of their log variances.

    Fractional noise needs no Durbin-Levinson recursion, since its forecasts have a closed form.
    Lag j of k has weight pi_j g_(k-j) / g_k, where pi are the `weights` and g are the coefficients
    of (1 - L)^(d-1). The partial autocorrelation at lag k is d / (k - d).
    """
    scaled, g, variances = np.zeros(2 * lags), np.empty(lags), np.empty(lags)
    g[0], variances[0], ones_errors[0] = 1.0, fractional_noise_acvf(d, 1)[0], 1.0
    for k in range(1, lags):
        pacf = d / (k - d)
        g[k] = g[k - 1] * (1 - d / k)
        variances[k] = variances[k - 1] * (1 - pacf**2)
        ones_errors[k] = ones_errors[k - 1] * (1 - pacf)
    for k in range(lags):
        errors[k] = scaled[lags + k] = g[k] * x[k]
    _add_lags(scaled, weights, lags, errors[:lags])
    log_determinant = 0.0
    for k in range(lags):
        inverse_sd = 1 / math.sqrt(variances[k])
        errors[k] *= inverse_sd / g[k]
        ones_errors[k] *= inverse_sd
        log_determinant += log(variances[k])
    return log_determinant


@kernel
def _add_lags(x: Floats, weights: Floats, lags: int, out: Floats) -> None:
    """Add sum_(j = 1..lags) weights_j x_(lags + t - j) to out_t, four lags in each pass."""
    for j in range(4, lags + 1, 4):
        past = x[lags - j :]
        a, b, c, e = weights[j], weights[j - 1], weights[j - 2], weights[j - 3]
        for t in range(out.size):
            out[t] += a * past[t] + b * past[t + 1] + c * past[t + 2] + e * past[t + 3]
    for j in range(lags - lags % 4 + 1, lags + 1):
        past = x[lags - j :]
        for t in range(out.size):
            out[t] += weights[j] * past[t]


@kernel
def _arma_squares(x: Floats, ar: Floats, ma: Floats, shocks: Floats) -> float:
    """Return the sum of squared ARMA residuals, with zeros before the sample."""
    total = 0.0
    if ar.size + ma.size == 0:
        for t in range(x.size):
            total += x[t] ** 2
        return total
    for t in range(x.size):
        shock = x[t]
        for j in range(min(ar.size, t)):
            shock -= ar[j] * x[t - 1 - j]
        for j in range(min(ma.size, t)):
            shock -= ma[j] * shocks[t - 1 - j]
        shocks[t] = shock
        total += shock**2
    return total
