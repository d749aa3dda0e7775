"""Fitting (1 - ar L)(1 - L)^d x = (1 + ma L) e to every row of a batch, by any Gaussian likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.autoregression import ArFits
from longboot.numerics.jit import kernel
from longboot.numerics.models import ArfimaModel
from longboot.numerics.newton import minimise

Likelihood = Callable[[Ints, Floats, Floats, Floats], tuple[Floats, Floats]]
"""Maps rows, d, ar and ma to the innovation variance that fits best, and to the log determinant over n.

d and both results are rows by candidates; ar and ma have a third axis. The determinant is that of the
covariance matrix at unit innovation variance.
"""

Peak = tuple[Floats, Floats, Floats]
"""d, ar and ma."""

MAX_REFLECTION = 0.995
"""The search keeps the partial autocorrelations of both polynomials within this."""
_INFORMATION_LAGS = 2048


@dataclass(frozen=True)
class ArfimaFit:
    """A model for each series: a row each in `ar` and `ma`, an entry each in the rest. NaN marks a failure."""

    d: Floats
    ar: Floats
    ma: Floats
    variance: Floats
    """That of the innovations, with divisor n."""
    deviance: Floats
    """-2 log likelihood, less n (1 + log 2 pi). Adding (p + q) log n gives the BIC."""

    def model(self, row: int) -> ArfimaModel:
        """One series' model, without the zeros that pad its polynomials to a common length."""
        ar, ma = (tuple(np.trim_zeros(part[row], "b").tolist()) for part in (self.ar, self.ma))
        return ArfimaModel(d=float(self.d[row]), ar=ar, ma=ma, sigma=math.sqrt(self.variance[row]))


def d_information(ar: Floats, ma: Floats) -> Floats:
    """Fisher's information on d in one observation, when the ARMA coefficients are estimated too."""
    known = np.full(len(ar), math.pi**2 / 6)
    if ar.size + ma.size == 0:
        return known
    products = _score_products(np.nan_to_num(ar), np.nan_to_num(ma))
    cross, inverse = products[:, 0, 1:], np.linalg.pinv(products[:, 1:, 1:], hermitian=True)
    return np.maximum(known - (cross[:, :, None] * inverse * cross[:, None, :]).sum(axis=(1, 2)), 0)


def search(
    likelihood: Likelihood,
    n: int,
    d: Floats,
    p: int,
    q: int,
    lower: Floats | float,
    upper: Floats | float,
) -> Peak:
    """The likeliest d, ar and ma, from a first guess at d. The bounds on d may differ between rows.

    An AR root near 1 can stand in for a unit of d, and an MA root near 1 can cancel one, so the
    likelihood often has several peaks. A search starts near each, and the highest is kept. Such a twin
    often wins by a hair, so a peak with d outside -1/2 to 1 must lower the deviance by log n, as an extra
    parameter must under the BIC.
    """

    def objective(rows: Ints, points: Floats) -> Floats:
        variance, log_determinant = likelihood(rows, *_coefficients(points, p))
        return np.log(variance) + log_determinant

    plain, reach = np.zeros((d.size, 1 + p + q)), np.full((d.size, p + q), MAX_REFLECTION)
    plain[:, 0] = d
    unit = np.eye(1 + p + q)
    starts = [plain]
    if p:
        starts.append(plain + 0.8 * (unit[1] - unit[0]))
    if q:
        starts.append(plain + 0.8 * (unit[1 + p] + unit[0]))
    box = [
        np.column_stack([np.broadcast_to(b, d.shape), sign * reach])
        for b, sign in ((lower, -1), (upper, 1))
    ]
    peaks = np.stack([minimise(objective, start, *box) for start in starts], axis=1)
    if p + q == 0:
        return _coefficients(peaks[:, 0], p)
    rows, outside = np.arange(d.size), (peaks[..., 0] <= -0.5) | (peaks[..., 0] >= 1)
    costs = np.nan_to_num(objective(rows, peaks), nan=np.inf) + outside * math.log(n) / n
    return _coefficients(peaks[rows, costs.argmin(axis=1)], p)


def _coefficients(points: Floats, p: int) -> Peak:
    """The search is over d and partial autocorrelations, which keeps the model causal and invertible."""

    def polynomial(reflections: Floats) -> Floats:
        if reflections.size == 0:
            return np.empty(reflections.shape)
        flat = np.ascontiguousarray(reflections.reshape(-1, reflections.shape[-1]))
        coefficients = ArFits(flat, np.ones(len(flat))).coefficients(flat.shape[1])
        return np.ascontiguousarray(coefficients).reshape(reflections.shape)

    return (
        points[..., 0].copy(),
        polynomial(points[..., 1 : 1 + p]),
        -polynomial(points[..., 1 + p :]),
    )


@kernel
def _score_products(ar: Floats, ma: Floats) -> Floats:
    """The scores filter past innovations: by -log(1 - L) for d, by L^i over its polynomial for a coefficient."""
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
                scores[i, t] = value if abs(value) > 1e-100 else 0.0  # subnormal numbers are slow
        for i in range(size):
            for j in range(size):
                for t in range(_INFORMATION_LAGS):
                    products[row, i, j] += scores[i, t] * scores[j, t]
    return products
