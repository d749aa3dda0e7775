"""What is known about a process: a DGP's true values, or those of a model that a bootstrap has fitted."""

import math
from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.filters import autoregress, fractional_weights, memory_length

MAX_ROOT = 0.99999
"""Exact autocovariances cost 1 / (1 - root) in time and memory, which is practical up to this root."""


@dataclass(frozen=True, kw_only=True)
class Model:
    """A process mean + slope t + noise with memory d. What is unknown or undefined is NaN."""

    d: float = math.nan
    mean: float = 0.0
    slope: float = 0.0

    def autocovariances(self, lags: int) -> Floats:
        """Those of the noise, at lags 0..lags."""
        return np.full(lags + 1, np.nan)

    def impulse_response(self, lags: int) -> Floats:
        """The weights of the innovations at lags 0..lags, the first being 1."""
        return np.full(lags + 1, np.nan)


@dataclass(frozen=True, kw_only=True)
class ArfimaModel(Model):
    """Noise x with (1 - ar L)(1 - L)^d x = (1 + ma L) e and sd(e) = sigma."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    sigma: float = 1.0

    def autocovariances(self, lags: int) -> Floats:
        """Pass the two-sided autocovariances of fractional noise through the ARMA filter, both ways.

        This needs no partial fractions, so repeated and zero roots are no special case.
        """
        if not self.d < 0.5:
            return super().autocovariances(lags)
        pad = memory_length(self.ar) + len(self.ma)
        noise = fractional_noise_autocovariances(self.d, lags + pad)
        both_ways = self._arma(self._arma(np.concatenate([noise[pad:0:-1], noise]))[::-1])[::-1]
        return self.sigma**2 * both_ways[pad : pad + lags + 1]

    def impulse_response(self, lags: int) -> Floats:
        return self._arma(fractional_weights(-float(self.d), lags + 1))

    def _arma(self, x: Floats) -> Floats:
        x = np.convolve(x, (1.0, *self.ma))[: x.size]
        return autoregress(x, np.array(self.ar)) if self.ar else x


def fractional_noise_autocovariances(d: float, lags: int) -> Floats:
    """Lags 0..lags of (1 - L)^-d e with unit innovation variance, for d < 1/2."""
    k = np.arange(1, lags + 1)
    variance = math.exp(math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d))
    return variance * np.append(1.0, np.cumprod((k - 1 + d) / (k - d)))
