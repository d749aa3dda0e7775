"""Fitting an ARFIMA(p, d, q) model to every row of a batch, by any Gaussian likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.autoregression import ArFits
from longboot.numerics.jit import kernel
from longboot.numerics.models import ArfimaModel
from longboot.numerics.newton import minimise
from longboot.numerics.vector_math import flush_to_zero

Likelihood = Callable[[Ints, Floats, Floats, Floats], tuple[Floats, Floats]]
"""Maps rows, d, ar and ma to the best innovation variance, and to the log determinant over n.

`rows` says which series to use, and each of them has several candidate models. So d and both
results are rows by candidates, and ar and ma have a third axis. The determinant is that of the
covariance matrix at unit innovation variance.
"""

Peak = tuple[Floats, Floats, Floats]
"""The d, ar and ma at which a likelihood is highest, for each series."""

MAX_PACF = 0.995
"""The search keeps the partial autocorrelations of both polynomials within this."""
_INFORMATION_LAGS = 2048


@dataclass(frozen=True)
class ArfimaFit:
    """A fitted model for each series. NaN marks a failure.

    A series has a row in `ar` and in `ma`, and an entry in each of the other fields.
    """

    d: Floats
    ar: Floats
    ma: Floats
    variance: Floats
    """The variance of the innovations, with divisor n."""
    deviance: Floats
    """-2 log likelihood, less n (1 + log 2 pi). Adding (p + q) log n gives the BIC."""

    def model(self, row: int) -> ArfimaModel:
        """Return one series' model, without the zeros that pad its polynomials."""
        ar, ma = (tuple(np.trim_zeros(part[row], "b").tolist()) for part in (self.ar, self.ma))
        return ArfimaModel(d=float(self.d[row]), ar=ar, ma=ma, sigma=math.sqrt(self.variance[row]))


def d_information(ar: Floats, ma: Floats) -> Floats:
    """Return Fisher's information on d in one observation, for each row of `ar` and `ma`.

    It allows for the estimation of the ARMA coefficients, and is pi^2 / 6 when there are none.
    """
    without_arma = np.full(len(ar), math.pi**2 / 6)
    if ar.size + ma.size == 0:
        return without_arma
    products = _score_products(np.nan_to_num(ar), np.nan_to_num(ma))
    cross, inverse = products[:, 0, 1:], np.linalg.pinv(products[:, 1:, 1:], hermitian=True)
    return np.maximum(
        without_arma - (cross[:, :, None] * inverse * cross[:, None, :]).sum(axis=(1, 2)), 0
    )


def search(
    likelihood: Likelihood,
    n: int,
    d: Floats,
    p: int,
    q: int,
    lower: Floats | float,
    upper: Floats | float,
) -> Peak:
    """Maximise a likelihood over d and the ARMA coefficients, for each series.

    An AR root near 1 can stand in for a unit of d, and an MA root near 1 can cancel one, so the
    likelihood often has several peaks. A search starts near each, and the highest is kept. Such a
    twin often wins by a hair, so a peak with d outside -1/2 to 1 must lower the deviance by log n,
    as an extra parameter must under the BIC.

    Parameters
    ----------
    likelihood : Likelihood
        The likelihood, which holds the series.
    n : int
        The length of each series.
    d : ndarray
        A first guess at d for each series.
    p, q : int
        The autoregressive and moving-average orders.
    lower, upper : float or ndarray
        The bounds on d, which may differ between series.

    Returns
    -------
    d, ar, ma : ndarray
        An entry of d and a row of each polynomial for each series, or NaN where the search failed.
    """

    def objective(rows: Ints, points: Floats) -> Floats:
        variance, log_determinant = likelihood(rows, *_coefficients(points, p))
        return np.log(variance) + log_determinant

    no_arma, pacf_bound = np.zeros((d.size, 1 + p + q)), np.full((d.size, p + q), MAX_PACF)
    no_arma[:, 0] = d
    unit = np.eye(1 + p + q)
    starts = [no_arma]
    if p:
        starts.append(no_arma + 0.8 * (unit[1] - unit[0]))
    if q:
        starts.append(no_arma + 0.8 * (unit[1 + p] + unit[0]))
    box = [
        np.column_stack([np.broadcast_to(b, d.shape), sign * pacf_bound])
        for b, sign in ((lower, -1), (upper, 1))
    ]
    peaks = np.stack([minimise(objective, start, *box) for start in starts], axis=1)
    if p + q == 0:
        return _coefficients(peaks[:, 0], p)
    rows, outside = np.arange(d.size), (peaks[..., 0] <= -0.5) | (peaks[..., 0] >= 1)
    costs = np.nan_to_num(objective(rows, peaks), nan=np.inf) + outside * math.log(n) / n
    return _coefficients(peaks[rows, costs.argmin(axis=1)], p)


def _coefficients(points: Floats, p: int) -> Peak:
    """Turn points of the search into d, ar and ma.

    The search is over d and partial autocorrelations, which keeps the model causal and invertible.
    """

    def polynomial(pacf: Floats) -> Floats:
        if pacf.size == 0:
            return np.empty(pacf.shape)
        flat = np.ascontiguousarray(pacf.reshape(-1, pacf.shape[-1]))
        coefficients = ArFits(flat, np.ones(len(flat))).coefficients(flat.shape[1])
        return np.ascontiguousarray(coefficients).reshape(pacf.shape)

    return (
        points[..., 0].copy(),
        polynomial(points[..., 1 : 1 + p]),
        -polynomial(points[..., 1 + p :]),
    )


@kernel
def _score_products(ar: Floats, ma: Floats) -> Floats:
    """Return each model's information matrix for d, ar and ma, as the products of their scores.

    A score filters the past innovations: by -log(1 - L) for d, and by L^i over its own polynomial
    for a coefficient. Unlike `filters.ar_filter`, the filter flushes its vanishing tail to zero.
    """
    p, size = ar.shape[1], 1 + ar.shape[1] + ma.shape[1]
    products = np.zeros((len(ar), size, size))
    scores = np.zeros((size, _INFORMATION_LAGS))
    for row in range(len(ar)):
        for t in range(1, _INFORMATION_LAGS):
            scores[0, t] = 1 / t
            for i in range(1, size):
                value = 1.0 if t == (i if i <= p else i - p) else 0.0
                for j in range(min(t, p if i <= p else ma.shape[1])):
                    value += (ar[row, j] if i <= p else -ma[row, j]) * scores[i, t - 1 - j]
                scores[i, t] = flush_to_zero(value)
        for i in range(size):
            for j in range(size):
                for t in range(_INFORMATION_LAGS):
                    products[row, i, j] += scores[i, t] * scores[j, t]
    return products
