"""What time-domain bootstraps share: remove the level and the long memory, resample, and put them back."""

import math
from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from longboot.bootstraps.base import MemoryBootstrap, Resampler
from longboot.bootstraps.linear import LinearMap, LinearResamples, Shocks
from longboot.estimators import Estimator, MemoryEstimator
from longboot.numerics import Floats
from longboot.numerics.filters import autoregress, fractional_difference, fractional_weights
from longboot.numerics.models import ArfimaModel, Model
from longboot.sample import Observed, Sample, centred_time


@dataclass(frozen=True)
class Scheme:
    """How a bootstrap imitates the short-memory series that it was fitted to."""

    shocks: Callable[[int, np.random.Generator], Floats | Shocks]
    """Draws rows of shocks, in single precision."""
    ar: Floats | None = None
    """The autoregression that the shocks drive, if they are white noise."""
    warm_up: Floats | None = None
    """See `LinearMap.warm_up`."""


class TimeDomainBootstrap(MemoryBootstrap):
    unfiltered_d: ClassVar[tuple[float, float]] = (-0.5, 0.5)
    """Its valid range of d when it has no prefilter."""

    prefilter: Annotated[
        MemoryEstimator | None,
        Field(description="an estimator of d: difference by it, resample, and integrate back"),
    ] = None
    centre: Annotated[
        Literal["mean", "trend", "none"],
        Field(description="what is removed first, and added to each resample"),
    ] = "mean"

    @abstractmethod
    def scheme(self, u: Floats) -> Scheme:
        """Fit to the centred and prefiltered series, which is scaled to unit variance."""

    def tuned(self, uncentred: Floats) -> Self:
        """With any choice held fixed that is made on the prefiltered series while it still has its mean."""
        return self

    def valid_d(self) -> tuple[float, float]:
        return self.unfiltered_d if self.prefilter is None else super().valid_d()

    def validity_claim(self) -> str:
        claim = super().validity_claim()
        return claim if self.prefilter else claim.replace(" is ", " without a prefilter is ", 1)

    def cannot_serve(self, estimator: Estimator) -> str | None:
        if estimator.target.measures_trend and self.centre != "trend":
            return f"{self.kind} would resample the trend as if it were noise; set centre: trend"
        if self.null_d is not None and self.prefilter is None:
            return "null_d replaces the prefilter's d, and there is no prefilter; add one, such as local_whittle"
        return super().cannot_serve(estimator)

    def fit(self, series: Sample) -> Resampler:
        x, level = series.values[0], fitted_level(series, self.centre)
        u, uncentred, d = x - level, x, None
        if self.prefilter is not None:
            d = self.prefilter.for_resampling(
                Observed(u, series.truth) if self.centre == "trend" else series
            )
            u = uncentred = fractional_difference(u, d)
            d = self.resampled_d(d)
            if self.centre != "none":
                u = u - u.mean()
        scale = float(u.std())
        return _TimeDomainResampler(
            self.tuned(uncentred / scale).scheme(u / scale), d, level, scale
        )


def fitted_level(series: Sample, centre: str) -> Floats:
    """One series' mean, its least squares line or zero, at each time."""
    x = series.values[0]
    if not 0 < np.ptp(x) < math.inf:
        raise ValueError("the series is constant or not finite, so it cannot be resampled")
    level = np.full(series.n, 0.0 if centre == "none" else x.mean())
    if centre == "trend":
        time = centred_time(series.n)
        level += time * (time @ series.centred[0] / (time @ time))
    return level


class _TimeDomainResampler(Resampler):
    def __init__(self, scheme: Scheme, d: float | None, level: Floats, scale: float) -> None:
        self._scheme = scheme
        response = None
        if d is not None or scheme.ar is not None:
            response = fractional_weights(-(d or 0.0), level.size)
        if response is not None and scheme.ar is not None:
            response = autoregress(response, scheme.ar)
        self._map = LinearMap(level, scale, response, scheme.warm_up)
        self.model = _Fitted(d=math.nan if d is None else d, ar=scheme.ar)

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        return LinearResamples(count, self._scheme.shocks(count, rng), self._map)


@dataclass(frozen=True, kw_only=True, eq=False)
class _Fitted(Model):
    """The d that is put back, if any, and the dynamics of a fitted autoregression, if there is one."""

    mean: float = math.nan
    slope: float = math.nan
    ar: Floats | None = None

    @cached_property
    def _dynamics(self) -> Model:
        if self.ar is None:
            return Model()
        return ArfimaModel(d=0.0 if math.isnan(self.d) else self.d, ar=tuple(self.ar))

    def autocovariances(self, lags: int) -> Floats:
        return self._dynamics.autocovariances(lags)

    def impulse_response(self, lags: int) -> Floats:
        return self._dynamics.impulse_response(lags)
