"""Fitting an ARFIMA(p, d, q) model to every row of a batch, by any Gaussian likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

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
_NEAR_UNIT_ROOT = 0.8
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


@dataclass(frozen=True)
class Peaks:
    """The local maxima of a likelihood that the searches reached, one from each start.

    The first axis of each field is the series, and the second is the start. NaN marks a failure.
    """

    d: Floats
    ar: Floats
    ma: Floats
    deviance: Floats
    """-2 log likelihood, up to a constant for each series. It is infinite for a failure."""

    @property
    def outside(self) -> NDArray[np.bool_]:
        """Whether each peak has its d outside -1/2 to 1."""
        return (self.d <= -0.5) | (self.d >= 1)

    def choice(self, penalty: float) -> Ints:
        """Return the index of each series' highest peak, once those `outside` are penalised."""
        return (self.deviance + penalty * self.outside).argmin(axis=1)

    def best(self, penalty: float) -> Peak:
        """Return the d, ar and ma of each series' `choice`."""
        chosen = np.arange(len(self.d)), self.choice(penalty)
        return self.d[chosen], self.ar[chosen], self.ma[chosen]


def usual_starts(p: int, q: int) -> Floats:
    """Return the starts of an estimate's search, as rows of offsets for `search`.

    An AR root near 1 can stand in for a unit of d, and an MA root near 1 can cancel one, so the
    likelihood often has several peaks. A search starts near each.
    """
    unit = np.eye(1 + p + q)
    starts = [0 * unit[0]]
    if p:
        starts.append(_NEAR_UNIT_ROOT * (unit[1] - unit[0]))
    if q:
        starts.append(_NEAR_UNIT_ROOT * (unit[1 + p] + unit[0]))
    return np.array(starts)


def search(
    likelihood: Likelihood,
    n: int,
    d: Floats,
    p: int,
    starts: Floats,
    lower: Floats | float,
    upper: Floats | float,
) -> Peaks:
    """Climb a likelihood in d and the ARMA coefficients from several starts, for each series.

    Parameters
    ----------
    likelihood : Likelihood
        The likelihood, which holds the series.
    n : int
        The length of each series.
    d : ndarray
        A first guess at d for each series.
    p : int
        The autoregressive order.
    starts : ndarray of shape (starts, 1 + p + q)
        What each start adds to the guess at d, and then its partial autocorrelations.
    lower, upper : float or ndarray
        The bounds on d, which may differ between series.

    Returns
    -------
    Peaks
    """

    def objective(rows: Ints, points: Floats) -> Floats:
        variance, log_determinant = likelihood(rows, *_coefficients(points, p))
        return np.log(variance) + log_determinant

    no_arma = np.zeros((d.size, starts.shape[1]))
    no_arma[:, 0] = d
    pacf_bound = np.full(no_arma[:, 1:].shape, MAX_PACF)
    box = [
        np.column_stack([np.broadcast_to(b, d.shape), sign * pacf_bound])
        for b, sign in ((lower, -1), (upper, 1))
    ]
    points = np.stack([minimise(objective, no_arma + start, *box) for start in starts], axis=1)
    if len(starts) == 1:  # A lone peak is compared with nothing.
        return Peaks(*_coefficients(points, p), np.zeros((d.size, 1)))
    deviance = n * objective(np.arange(d.size), points)
    return Peaks(*_coefficients(points, p), np.where(np.isnan(deviance), np.inf, deviance))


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
