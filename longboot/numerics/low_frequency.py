"""The error of a least squares mean or slope, given the slowest cosines of the residuals.

`terms` is the number of terms that are fitted: 1 for a mean, and 2 for a line. Every statistic
here is an average of the series against a function of t / n, so that its law at low frequencies
depends on n only through a common scale.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.models import ArfimaModel


def cosine_transforms(residuals: Floats, terms: int, count: int) -> Floats:
    """Return the averages of each row against cos(pi j (t - 1/2) / n), for `count` values of j.

    They begin at j = `terms`, since a mean uses up the cosine with j = 0, and a line all but uses
    up the next.
    """
    n, numbers = residuals.shape[1], np.arange(terms, terms + count)
    # This order of the values needs no padding. `scipy.fft.dct` is slow to import.
    fourier = np.fft.fft(np.hstack([residuals[:, ::2], residuals[:, 1::2][:, ::-1]]) / n)
    return np.asarray((fourier[:, numbers] * np.exp(-0.5j * np.pi / n * numbers)).real)


@dataclass(frozen=True)
class GaussianLaws:
    """The joint law of q cosine transforms X and an estimate's error, under each of some models.

    The laws are Gaussian, and known up to a scale s with the prior density 1 / s. The cosines are
    by turns even and odd in time, so X[0::2] is uncorrelated with X[1::2] and with the error.

    Attributes
    ----------
    whitening : pair of ndarray of shape (models, about q / 2, about q / 2)
        They turn X[0::2] and X[1::2] into independent values of variance s^2.
    regression : ndarray of shape (models, q // 2)
        The coefficients of the error on X[1::2].
    residual_sd : ndarray of shape (models,)
        The standard deviation of the error given X, for s = 1.
    """

    whitening: tuple[Floats, Floats]
    regression: Floats
    residual_sd: Floats

    @classmethod
    def of(cls, n: int, terms: int, count: int, models: Sequence[ArfimaModel]) -> Self:
        """Return the exact laws of `count` transforms, and of the mean or n times the slope.

        Every d must be below 3/2. If any is 1/2 or more, the weights are moved to the differences
        of the series, which needs them to sum to zero. Those of the mean do not, and its
        `regression` and `residual_sd` are then NaN.
        """
        weights = _weights(n, terms, count)
        if differenced := any(model.d >= 0.5 for model in models):
            weights = np.cumsum(weights, axis=1)
            models = [replace(model, d=model.d - 1) for model in models]
        autocovariances = np.array([model.autocovariances(n) for model in models])
        estimate, cosines = weights[:1], weights[1:]
        first = _whitening(cosines[0::2], autocovariances)
        if differenced and terms == 1:
            second = _whitening(cosines[1::2], autocovariances)
            unknown = np.full(second.shape[:2], np.nan)
            return cls((first, second), unknown, unknown[:, 0])
        joint = _whitening(np.vstack([cosines[1::2], estimate]), autocovariances)
        sd = 1 / joint[:, -1, -1]
        return cls((first, joint[:, :-1, :-1]), -joint[:, -1, :-1] * sd[:, None], sd)

    def given(self, transforms: Floats) -> tuple[Floats, Floats, Floats]:
        """Return what each row of transforms says under each model, with s integrated out.

        Returns
        -------
        log_likelihoods : ndarray of shape (rows, models)
            The logarithm of |S|^(-1/2) (X' S^-1 X)^(-q/2), where S is the covariance of X, up
            to a constant for each row.
        centres, scales : ndarray of shape (rows, models)
            Those of the error, which is Student's t with q degrees of freedom.
        """
        q = transforms.shape[1]
        # Each row is first brought near 1, so that no square overflows.
        unit = np.abs(transforms).max(axis=1, keepdims=True)
        reduced = transforms / unit
        squares = np.zeros((len(transforms), len(self.residual_sd)))
        log_determinants = np.zeros(len(self.residual_sd))
        for start, matrices in enumerate(self.whitening):
            half = reduced[:, start::2].copy()
            squares += np.stack([np.square(half @ each.T).sum(axis=1) for each in matrices], 1)
            log_determinants += np.log(matrices.diagonal(axis1=1, axis2=2)).sum(axis=1)
        return (
            log_determinants - q / 2 * np.log(squares),
            transforms[:, 1::2] @ self.regression.T,
            unit * self.residual_sd * np.sqrt(squares / q),
        )


def _weights(n: int, terms: int, count: int) -> Floats:
    """Return a row of weights on the series for the estimate, and one for each cosine transform."""
    time = (np.arange(n) + 0.5) / n
    regressor = np.ones(n) if terms == 1 else time - 0.5
    estimate = regressor / (regressor @ regressor)
    cosines = np.cos(np.pi * np.outer(np.arange(terms, terms + count), time)) / n
    return np.vstack([estimate, cosines - np.outer(cosines @ regressor, estimate)])


def _whitening(weights: Floats, autocovariances: Floats) -> Floats:
    """Return the inverse Cholesky factor of some weighted sums' covariance, for each model.

    `autocovariances` has a row for each model, at the lags 0..n.
    """
    count, n = weights.shape
    # A circulant matrix of size 2n holds the Toeplitz one, and Fourier's transform diagonalises it.
    eigenvalues = np.fft.hfft(autocovariances)[:, : n + 1].copy()
    eigenvalues[:, 1:-1] *= 2
    transforms = np.fft.rfft(weights, 2 * n, norm="ortho")
    lower = np.zeros((len(eigenvalues), count, count))
    for row in range(count):
        products = (transforms[row] * transforms[: row + 1].conj()).real.copy()
        lower[:, row, : row + 1] = eigenvalues @ products.T
    factors = np.linalg.cholesky(lower)
    _invert_in_place(factors)
    return factors


def _invert_in_place(lower: Floats) -> None:
    """Invert a stack of lower triangular matrices, by halves.

    NumPy has no triangular inverse, and importing SciPy's takes longer than this does.
    """
    half = lower.shape[1] // 2
    if half == 0:
        np.reciprocal(lower, out=lower)
        return
    top, bottom = lower[:, :half, :half], lower[:, half:, half:]
    _invert_in_place(top)
    _invert_in_place(bottom)
    lower[:, half:, :half] = -(bottom @ lower[:, half:, :half] @ top)
