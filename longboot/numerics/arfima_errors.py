"""Linear statistics of series whose errors are ARFIMA, with a model for each series."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats, spectra
from longboot.numerics.filters import autoregress, fft_length, largest_root
from longboot.numerics.jit import kernel
from longboot.numerics.models import MAX_ROOT, ArfimaModel

_DIFFERENCE_ABOVE = 0.49
"""Towards d = 1/2 autocovariances grow without bound, and a contrast of them loses its digits."""


@dataclass(frozen=True)
class ArfimaErrors:
    """(1 - ar L)(1 - L)^d x = (1 + ma L) e with var(e) = 1: an entry of d and a row of ar and ma for each."""

    d: Floats
    ar: Floats
    ma: Floats

    @classmethod
    def fractional_noise(cls, d: Floats) -> "ArfimaErrors":
        return cls(d, np.empty((d.size, 0)), np.empty((d.size, 0)))

    @property
    def order(self) -> int:
        """p + q."""
        return self.ar.shape[1] + self.ma.shape[1]

    def differenced(self, times: Floats | int = 1) -> "ArfimaErrors":
        return dataclasses.replace(self, d=self.d - times)

    def autocovariances(self, lags: int) -> Floats:
        """At lags 0..lags. They are infinite where the model is not stationary."""
        if self.order == 0:
            return _fractional_noise_autocovariances(self.d, lags)
        found = np.full((self.d.size, lags + 1), np.nan)
        for row in np.flatnonzero(np.isfinite(self.d + self.ar.sum(axis=1))):
            model = ArfimaModel(d=self.d[row], ar=tuple(self.ar[row]), ma=tuple(self.ma[row]))
            stationary = model.d < 0.5 and largest_root(model.ar) <= MAX_ROOT
            found[row] = model.autocovariances(lags) if stationary else np.inf
        return found

    def linear_variance(self, weights: Floats) -> Floats:
        """The exact variance of sum_t weights_t x_t.

        It is finite for d < 1/2. Weights that sum to zero are weights on the differences of x, and then
        it is finite for d < 3/2.
        """
        running = np.cumsum(weights)
        is_contrast = abs(running[-1]) < 1e-9 * np.abs(weights).sum()
        differenced = (self.d > _DIFFERENCE_ABOVE) & is_contrast
        gammas = self.differenced(differenced.astype(float)).autocovariances(weights.size - 1)
        variance = np.full(self.d.size, np.inf)
        for chosen, w in ((~differenced, weights), (differenced, running)):
            if (rows := chosen & ~np.isinf(gammas[:, 0])).any():
                products = 2 * w.size * spectra.autocovariances(w, w.size - 1)
                products[0] /= 2
                variance[rows] = (gammas[rows] * products).sum(axis=1)
        return variance

    def best_mean(self, x: Floats) -> tuple[Floats, Floats]:
        """The generalised least squares mean of each row, and its variance, for d < 1/2.

        Fractional noise has a closed form (Adenstedt 1974). An ARMA part costs n^2.
        """
        n = x.shape[1]
        if self.order:
            return _levinson_mean(np.ascontiguousarray(x), self.autocovariances(n - 1))
        from scipy.special import betaln

        half = _binomial_weights(self.d - 1, n)
        weights = half * half[:, ::-1]
        variance = np.exp(betaln(n, 1 - 2 * self.d) - betaln(1 - self.d, 1 - self.d))
        return (weights * x).sum(axis=1) / weights.sum(axis=1), variance

    def innovations(self, x: Floats) -> Floats:
        """Each row through its own model's inverse filter, with zeros before the sample."""
        n = x.shape[1]
        weights = _binomial_weights(self.d, n)
        for row in range(len(x) if self.order else 0):
            weights[row] = autoregress(
                np.convolve(weights[row], np.append(1, -self.ar[row]))[:n], -self.ma[row]
            )
        size = fft_length(2 * n - 1)
        return np.fft.irfft(np.fft.rfft(x, size) * np.fft.rfft(weights, size), size)[:, :n]

    def long_run_gain(self) -> Floats:
        """The factor by which the ARMA part multiplies the spectrum at frequency zero."""
        return ((1 + self.ma.sum(axis=1)) / (1 - self.ar.sum(axis=1))) ** 2


@kernel
def _binomial_weights(d: Floats, count: int) -> Floats:
    """A row of the coefficients of (1 - L)^d for each d."""
    weights = np.ones((d.size, count))
    for row in range(d.size):
        for j in range(1, count):
            weights[row, j] = weights[row, j - 1] * ((j - 1 - d[row]) / j)
    return weights


@kernel
def _fractional_noise_autocovariances(memory: Floats, lags: int) -> Floats:
    gammas = np.empty((memory.size, lags + 1))
    for row in range(memory.size):
        d = memory[row]
        gammas[row, 0] = (
            math.inf if d >= 0.5 else math.exp(math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d))
        )
        for k in range(1, lags + 1):
            gammas[row, k] = math.inf if d >= 0.5 else gammas[row, k - 1] * ((k - 1 + d) / (k - d))
    return gammas


@kernel
def _levinson_mean(x: Floats, gammas: Floats) -> tuple[Floats, Floats]:
    """Regress the forecast errors of x on those of a series of ones."""
    count, n = x.shape
    means, variances = np.empty(count), np.empty(count)
    ar, previous = np.zeros(n), np.zeros(n)
    for row in range(count):
        variance, unit = gammas[row, 0], 1.0
        cross, square = x[row, 0] / variance, 1 / variance
        for t in range(1, n):
            reflection = gammas[row, t]
            for j in range(1, t):
                previous[j] = ar[j]
                reflection -= ar[j] * gammas[row, t - j]
            ar[t] = reflection = reflection / variance
            error = x[row, t] - reflection * x[row, 0]
            for j in range(1, t):
                ar[j] -= reflection * previous[t - j]
                error -= ar[j] * x[row, t - j]
            variance *= 1 - reflection**2
            unit *= 1 - reflection
            cross += unit * error / variance
            square += unit**2 / variance
        means[row], variances[row] = cross / square, 1 / square
    return means, variances
