"""Regression of a log spectrum on log(4 sin^2(w/2)), and a lag window to smooth it first."""

import functools
import math

import numpy as np

from longboot.numerics import Floats

_PRODUCT_TERMS = 20
"""A matrix product beats the FFT while it has fewer terms than this many times n log2(n)."""
_MAX_WEIGHTS = 2**20


@functools.lru_cache(maxsize=32)
def slope_weights(n: int, m: int, trim: int = 0, degree: int = 0) -> Floats:
    """Return the weights for which log(spectrum) @ weights is the least squares d.

    They are -r_j / S at the Fourier frequencies j = trim + 1..m, where r is the regressor less its
    mean and S = sum r_j^2. With a `degree`, r is the residual of 2 log w from `_even_powers`.
    """
    j = np.arange(trim + 1, m + 1)
    if degree:
        regressor, powers = 2 * np.log(j), _even_powers(m, trim, degree)
        regressor -= powers @ (regressor @ powers)
    else:
        regressor = 2 * np.log(np.sin(math.pi / n * j))
        regressor -= regressor.mean()
    return -regressor / (regressor @ regressor)


def _even_powers(m: int, trim: int, degree: int) -> Floats:
    """Return orthonormal columns that span 1, w^2, ..., w^(2 degree) at j = trim + 1..m."""
    squares = (np.arange(trim + 1, m + 1) / m) ** 2
    return np.linalg.qr(np.vander(squares - squares.mean(), degree + 1, increasing=True))[0]


def fitted_d(spectrum: Floats, n: int, trim: int = 0, degree: int = 0) -> Floats:
    """Return the least squares d of each row, or NaN where an ordinate is not positive."""
    with np.errstate(divide="ignore", invalid="ignore"):
        d = np.log(spectrum[:, trim:]) @ slope_weights(n, spectrum.shape[1], trim, degree)
    return np.where(np.isfinite(d), d, np.nan)


def residual_variance(spectrum: Floats, n: int, trim: int = 0, degree: int = 0) -> Floats:
    """Return the residual sum of squares of each row's regression, over its degrees of freedom."""
    m = spectrum.shape[1]
    weights = slope_weights(n, m, trim, degree)
    with np.errstate(divide="ignore", invalid="ignore"):
        residuals = np.log(spectrum[:, trim:]) - np.outer(
            fitted_d(spectrum, n, trim, degree), weights / (weights @ weights)
        )
        if degree:
            powers = _even_powers(m, trim, degree)
            residuals -= residuals @ powers @ powers.T
        return residuals.var(axis=1) * (weights.size / (weights.size - degree - 2))


def parzen_window(truncation: int) -> Floats:
    """Return Parzen's lag window K(k / truncation) for k = 0..truncation - 1. Then it is zero."""
    u = np.arange(truncation) / truncation
    return np.where(u <= 0.5, 1 - 6 * u**2 * (1 - u), 2 * (1 - u) ** 3)


def parzen_spectrum(autocovariances: Floats, n: int, m: int) -> Floats:
    """Return each row's Parzen spectrum at the first m Fourier frequencies, times 2 pi.

    From the autocovariances c_0..c_(M-1), it is c_0 + 2 sum_k K(k/M) c_k cos(2 pi j k / n).
    """
    truncation = autocovariances.shape[1]
    if truncation * m <= min(_PRODUCT_TERMS * n * math.log2(n), _MAX_WEIGHTS):
        return autocovariances @ _windowed_cosines(n, m, truncation)
    transform = np.fft.rfft(autocovariances * parzen_window(truncation), n)
    return 2 * transform[:, 1 : m + 1].real - autocovariances[:, :1]


@functools.lru_cache(maxsize=8)
def _windowed_cosines(n: int, m: int, truncation: int) -> Floats:
    angles = 2 * math.pi / n * np.outer(np.arange(truncation), np.arange(1, m + 1))
    weights = 2 * parzen_window(truncation)[:, None] * np.cos(angles)
    weights[0] = 1
    return weights


@functools.lru_cache(maxsize=32)
def parzen_d_variance(n: int, m: int, truncation: int) -> float:
    """Return the variance, to first order, of the d fitted to white noise's Parzen spectrum.

    That d is 2 sum_k K(k/M) r_k sum_j a_j cos(k w_j), where a is `slope_weights` and the sample
    autocorrelations r_k are uncorrelated, with variance (n - k) / n^2.
    """
    cosine_sums = np.fft.fft(np.append(0, slope_weights(n, m)), n)[:truncation].real
    loadings = 2 * parzen_window(truncation) * cosine_sums
    return float(loadings**2 @ (n - np.arange(truncation))) / n**2
