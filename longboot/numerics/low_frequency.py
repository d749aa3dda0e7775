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
    from scipy.fft import dct

    return dct(residuals, norm="forward")[:, terms : terms + count]


def covariances(n: int, terms: int, count: int, models: Sequence[ArfimaModel]) -> Floats:
    """Return the exact covariance matrix of the cosine transforms and the estimate, for each model.

    The estimate comes last, and is the mean, or n times the slope. Every d must be below 3/2. If
    any is 1/2 or more, the weights are moved to the differences of the series, which needs them to
    sum to zero. Those of the mean do not, and its row and column are then NaN.
    """
    weights = _weights(n, terms, count)
    if differenced := any(model.d >= 0.5 for model in models):
        weights = np.cumsum(weights, axis=1)
        models = [replace(model, d=model.d - 1) for model in models]
    # A circulant matrix of size 2n holds the Toeplitz one, and Fourier's transform diagonalises it.
    eigenvalues = np.fft.hfft([model.autocovariances(n) for model in models])[:, : n + 1].T.copy()
    eigenvalues[1:-1] *= 2
    transforms = np.fft.rfft(weights, 2 * n, norm="ortho")

    # The rows of weights are by turns even and odd in time, and so uncorrelated with the next.
    matrices = np.zeros((count + 1, count + 1, len(models)))
    for row in range(count + 1):
        alike = slice(row % 2, row + 1, 2)
        products = (transforms[row] * transforms[alike].conj()).real.copy()
        matrices[row, alike] = matrices[alike, row] = products @ eigenvalues
    if differenced and terms == 1:
        matrices[0] = matrices[:, 0] = np.nan
    return np.roll(matrices, -1, axis=(0, 1)).transpose(2, 0, 1)


def _weights(n: int, terms: int, count: int) -> Floats:
    """Return a row of weights on the series for the estimate, and one for each cosine transform."""
    time = (np.arange(n) + 0.5) / n
    regressor = np.ones(n) if terms == 1 else time - 0.5
    estimate = regressor / (regressor @ regressor)
    cosines = np.cos(np.pi * np.outer(np.arange(terms, terms + count), time)) / n
    return np.vstack([estimate, cosines - np.outer(cosines @ regressor, estimate)])


@dataclass(frozen=True)
class GaussianLaws:
    """The joint law of q cosine transforms X and an estimate's error, under each of some models.

    The laws are Gaussian, and known up to a scale s with the prior density 1 / s.

    Attributes
    ----------
    whitening : ndarray of shape (models, q, q)
        Turns X into independent values of variance s^2.
    regression : ndarray of shape (models, q)
        The coefficients of the error on X.
    residual_sd : ndarray of shape (models,)
        The standard deviation of the error given X, for s = 1.
    """

    whitening: Floats
    regression: Floats
    residual_sd: Floats

    @classmethod
    def from_covariances(cls, matrices: Floats) -> Self:
        """Factor a covariance matrix for each model, whose last row is that of the error."""
        from scipy.linalg.lapack import dtrtri

        factors = np.linalg.cholesky(matrices)
        whitening = np.array([dtrtri(factor[:-1, :-1], lower=True)[0] for factor in factors])
        regression = np.einsum("mi,mij->mj", factors[:, -1, :-1], whitening)
        return cls(whitening, regression, factors[:, -1, -1].copy())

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
        squares = np.stack([np.square(reduced @ each.T).sum(axis=1) for each in self.whitening], 1)
        log_determinants = np.log(self.whitening.diagonal(axis1=1, axis2=2)).sum(axis=1)
        return (
            log_determinants - q / 2 * np.log(squares),
            transforms @ self.regression.T,
            unit * self.residual_sd * np.sqrt(squares / q),
        )
