"""What a time-domain bootstrap draws from: its scheme, and the process that this implies."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from longboot.bootstraps.linear import Shocks
from longboot.numerics import Floats, spectra
from longboot.numerics.filters import ar_filter, convolve, fft_length, fractional_weights
from longboot.numerics.models import ArfimaModel, Model, fractional_noise_autocovariances

_GRID_POINTS_PER_LAG = 16


@dataclass(frozen=True)
class Scheme:
    """A recipe for resamples of the short-memory series that a bootstrap was fitted to."""

    shocks: Callable[[int, np.random.Generator], Floats | Shocks]
    """Takes a count and a generator, and draws that many rows of shocks in single precision."""
    shock_acvf: Callable[[], Floats] | None = None
    """Gives the shocks' autocovariances, averaged over time, from lag 0 until they vanish.

    It is None if they are not known.
    """
    ar: Floats | None = None
    """The coefficients of the autoregression that the shocks drive, if they are white noise."""
    warm_up: Floats | None = None
    """The impulse response of a filter of white noise, with a burn-in. See `LinearMap.warm_up`."""

    def rows(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw shocks, and build their array."""
        drawn = self.shocks(count, rng)
        return drawn.rows() if isinstance(drawn, Shocks) else drawn

    def integrated_response(self, d: float, count: int) -> Floats:
        """Return the first `count` weights of (1 - L)^-d and the autoregression, if it has one."""
        response = fractional_weights(-d, count)
        return response if self.ar is None else ar_filter(response, self.ar)


@dataclass(frozen=True, kw_only=True, eq=False)
class FittedModel(Model):
    """The stationary process that a time-domain bootstrap imitates, as far as it is known.

    It is the scheme's short-memory series, integrated by the d that is put back after prefiltering.
    Without a prefilter, d is NaN. The autocovariances are right up to a constant factor.
    """

    mean: float = math.nan
    slope: float = math.nan
    scheme: Scheme

    @property
    def ar(self) -> Floats | None:
        """The coefficients of the fitted autoregression, if there is one."""
        return self.scheme.ar

    def autocovariances(self, lags: int) -> Floats:
        if self.ar is not None:
            return self._arfima.autocovariances(lags)
        if self.scheme.shock_acvf is None or self._memory >= 0.5:
            return super().autocovariances(lags)
        short = self._short_acvf
        reach = short.size - 1
        noise = fractional_noise_autocovariances(self._memory, lags + reach)
        both_ways = np.concatenate([noise[reach:0:-1], noise])
        return convolve(both_ways, np.concatenate([short[:0:-1], short]))[2 * reach :]

    def impulse_response(self, lags: int) -> Floats:
        if self.ar is not None:
            return self._arfima.impulse_response(lags)
        if self.scheme.shock_acvf is None:
            return super().impulse_response(lags)
        wold = self.scheme.warm_up
        if wold is None:
            wold = _wold_coefficients(self._short_acvf, lags + 1)
        return convolve(fractional_weights(-self._memory, lags + 1), wold / wold[0])

    @property
    def _memory(self) -> float:
        return 0.0 if math.isnan(self.d) else self.d

    @cached_property
    def _arfima(self) -> ArfimaModel:
        assert self.ar is not None
        return ArfimaModel(d=self._memory, ar=tuple(self.ar))

    @cached_property
    def _short_acvf(self) -> Floats:
        """The autocovariances of the series that a scheme without an autoregression draws."""
        if (weights := self.scheme.warm_up) is not None:
            return convolve(weights[::-1], weights)[::-1]
        assert self.scheme.shock_acvf is not None
        return self.scheme.shock_acvf()


def _wold_coefficients(acvf: Floats, count: int) -> Floats:
    """Return `count` weights of the invertible moving average that has these autocovariances."""
    size = fft_length(_GRID_POINTS_PER_LAG * max(acvf.size, count))
    density = 2 * np.fft.rfft(acvf, size).real - acvf[0]
    return spectra.wold_coefficients(np.maximum(density, acvf[0] / size) / (2 * math.pi), count)
