import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.components.settings import Number, default
from longboot.estimators.adjustments import GREATEST_D, LEAST_D, Adjustment
from longboot.estimators.base import Estimator, MemoryEstimator
from longboot.estimators.detrended import centred_time, least_squares_slope, residuals
from longboot.estimators.parametric import ParametricEstimator
from longboot.numerics import Floats
from longboot.numerics.arfima_errors import ArfimaErrors
from longboot.numerics.models import Model
from longboot.numerics.whittle_likelihood import log_gains
from longboot.sample import Sample

_LONGEST_ARMA_GLS = 50_000
_NORMAL_DEGREES = 1e9
_NUDGE = 0.02
_EXACT = ("satterthwaite", "calibrated")


class Trend(Estimator):
    """The slope of a linear trend, with a standard error that allows for long memory.

    `memory` estimates d on the least squares residuals, and `adjustment` removes its bias. A parametric
    estimator makes the errors ARFIMA(p, d, q), with the ARMA part refitted at the adjusted d and the
    innovation variance taken from the filtered residuals, over n - 3 - p - q. Any other makes them
    fractional noise that matches the periodogram at the low frequencies which that estimator reads.

    - `calibrated`: the least squares slope and its exact variance V, with n / F - 2 degrees of freedom,
      where F is V over what it would be for uncorrelated errors.
    - `satterthwaite`: the same, with var(log V) / 2 added to the reciprocal of the degrees of freedom, for
      the error in d. The others treat d as known, and cover too seldom in short series.
    - `yajima`: that slope and its large-sample variance.
    - `gls`: the generalised least squares slope and its variance.

    It is valid for -1/2 < d < 3/2, where the estimator of d is. An adjusted d below -0.45 is raised to
    that, and one over `unbounded_above` gives an infinite standard error.

    Ko, Lee and Lund (2008); Yajima (1988); Satterthwaite (1946).
    """

    kind = "trend"
    target = "slope"
    memory: Annotated[MemoryEstimator, Field(description="the estimator of d")] = default("local_whittle")
    adjustment: Annotated[Adjustment, Field(description="how the bias of d is removed")] = default("feasible")
    interval: Annotated[
        Literal["satterthwaite", "calibrated", "yajima", "gls"],
        Field(description="the slope and its standard error"),
    ] = "satterthwaite"
    unbounded_above: Annotated[
        Number, Field(ge=0, le=GREATEST_D, description="a greater d gives an unbounded interval")
    ] = GREATEST_D

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.interval == "satterthwaite" and not self.memory.has_standard_error():
            yield (
                "interval",
                f"satterthwaite needs a standard error, and {self.memory.kind} has none; use calibrated",
            )
        if self.interval == "gls" and self._order and n > _LONGEST_ARMA_GLS:
            yield (
                "interval",
                f"gls with an ARMA part costs n^2, and stops at n={_LONGEST_ARMA_GLS:,}; use calibrated",
            )

    def estimate(self, sample: Sample) -> Floats:
        slope = least_squares_slope(sample)
        return slope + self._gls(sample)[0] if self.interval == "gls" else slope

    def standard_error(self, sample: Sample) -> Floats:
        if self.interval in _EXACT:
            variance = self._exact_variance(sample)
        else:
            variance = self._gls(sample)[1] if self.interval == "gls" else _yajima(self._errors(sample), sample.n)
        se = np.sqrt(self._innovation_variance(sample) * variance)
        return np.where(self._adjusted_d(sample) > self.unbounded_above, np.inf, se)

    def degrees_of_freedom(self, sample: Sample) -> Floats | None:
        return sample.by_series((self, "degrees"), self._degrees) if self.interval in _EXACT else None

    def true_value(self, truth: Model, n: int) -> float:
        return truth.slope

    def reference(self, fitted: Model | None, n: int) -> float:
        return math.nan

    def frozen(self, series: Sample) -> "Trend":
        """Resamples lie around the least squares line, so their GLS slopes are moved to lie around the estimate."""
        if self.interval != "gls":
            return self
        return _Moved.model_construct(**self.settings(), by=float(self(series)[0] - least_squares_slope(series)[0]))

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 1.5

    @property
    def _order(self) -> int:
        return self.memory.p + self.memory.q if isinstance(self.memory, ParametricEstimator) else 0

    def _adjusted_d(self, sample: Sample) -> Floats:
        key = (self.memory, self.adjustment, "d")
        return sample.once(key, lambda: self.adjustment.adjusted(self.memory, residuals(sample)))

    def _errors(self, sample: Sample, shift: float = 0) -> ArfimaErrors:
        """The model of the errors. Here and below, `shift` moves d from its adjusted estimate."""

        def compute() -> ArfimaErrors:
            d = np.clip(self._adjusted_d(sample), LEAST_D, GREATEST_D) + shift
            if not (isinstance(self.memory, ParametricEstimator) and self._order):
                return ArfimaErrors.fractional_noise(d)
            fit = self.memory.fit_given(residuals(sample), d)
            return ArfimaErrors(d, fit.ar, fit.ma)

        return sample.once((self.memory, self.adjustment, shift, "errors"), compute)

    def _innovation_variance(self, sample: Sample, shift: float = 0) -> Floats:
        def compute() -> Floats:
            errors, x, n = self._errors(sample, shift), residuals(sample), sample.n
            if isinstance(self.memory, ParametricEstimator):
                no_mean = self._errors(sample).d > 0.5
                started = x.values - np.where(no_mean, x.values[:, 0], 0)[:, None]
                return errors.innovations(started).var(axis=1, ddof=3 + errors.order)
            gains = log_gains(n)[: self.memory.reach() or int(n**0.65)]
            return 2 * math.pi * (x.periodogram(gains.size) * np.exp(2 * np.outer(errors.d, gains))).mean(axis=1)

        return sample.once((self.memory, self.adjustment, shift, "variance"), compute)

    def _exact_variance(self, sample: Sample, shift: float = 0) -> Floats:
        """That of the least squares slope, at unit innovation variance."""
        time = centred_time(sample.n)
        key = (self.memory, self.adjustment, shift, "exact")
        return sample.once(key, lambda: self._errors(sample, shift).linear_variance(time / (time**2).sum()))

    def _degrees(self, sample: Sample) -> Floats:
        """F vanishes as d rises to 1/2, and from there on it costs no degrees of freedom."""
        n = sample.n
        uncorrelated = self._errors(sample).autocovariances(0)[:, 0] * 12 / (n * (n**2 - 1))
        with np.errstate(invalid="ignore"):
            degrees = np.where(np.isinf(uncorrelated), np.inf, n * uncorrelated / self._exact_variance(sample) - 2)
            if self.interval == "satterthwaite":
                degrees = 1 / (1 / np.maximum(degrees, 1) + self._log_variance_spread(sample) ** 2 / 2)
        return np.clip(degrees, 1, _NORMAL_DEGREES)

    def _log_variance_spread(self, sample: Sample) -> Floats:
        """The sd that the error in d gives to the log of the slope's variance, by the delta method."""
        at, below = (self._innovation_variance(sample, s) * self._exact_variance(sample, s) for s in (0, -_NUDGE))
        rate = np.where(np.isinf(at + below), np.inf, np.log(at / below) / _NUDGE)
        return rate * self.memory.standard_error(residuals(sample))

    def _gls(self, sample: Sample) -> tuple[Floats, Floats]:
        """The residuals' slope is the mean of their differences, which are stationary for d < 3/2."""
        x = residuals(sample).values
        return sample.once((self, "gls"), lambda: self._errors(sample).differenced().best_mean(np.diff(x)))


class _Moved(Trend):
    by: Annotated[float, Field(description="what is added to each slope")] = 0

    def estimate(self, sample: Sample) -> Floats:
        return super().estimate(sample) + self.by


def _yajima(errors: ArfimaErrors, n: int) -> Floats:
    """n^(2d) A / sum t^2 with A = 12 G(2 - 2d) / (G(1 + d) G(1 - d) (1 + 2d) (3 + 2d)), G being gamma.

    The duplication formula removes the 0 / 0 at d = 1.
    """
    from scipy.special import gamma

    d = errors.d
    a = 24 * 4**-d * gamma(1.5 - d) / (math.sqrt(math.pi) * gamma(1 + d) * (1 + 2 * d) * (3 + 2 * d))
    return errors.long_run_gain() * n ** (2 * d) * a / (n * (n + 1) * (2 * n + 1) / 6)
