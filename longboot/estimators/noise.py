"""The long-memory noise around a mean or a line, and what it does to the variance of a least squares estimate."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from longboot.estimators.adjustments import GREATEST_D, LEAST_D, Adjustment
from longboot.estimators.base import MemoryEstimator
from longboot.estimators.parametric import ParametricEstimator
from longboot.numerics import Floats
from longboot.numerics.arfima_errors import ArfimaErrors
from longboot.numerics.whittle_likelihood import log_gains
from longboot.sample import Sample, centred_time

T = TypeVar("T")
_NORMAL_DEGREES = 1e9
_NUDGE = 0.02


@dataclass(frozen=True)
class Noise:
    """A model of each series' residuals. Throughout, `shift` moves d from its adjusted estimate.

    A parametric estimator makes it ARFIMA(p, d, q). Any other makes it fractional noise that matches the
    periodogram at the low frequencies which that estimator reads.
    """

    residuals: Sample
    terms: int
    """1 if a mean was removed, and the estimate is that mean; 2 if a line was, and the estimate is its slope."""
    memory: MemoryEstimator
    adjustment: Adjustment

    def by_order(self, compute: Callable[["Noise"], Floats]) -> Floats:
        """A result for each series, from the noise with the ARMA orders that were chosen for that series."""
        if not isinstance(self.memory, ParametricEstimator):
            return compute(self)
        return self.memory.by_order(
            self.residuals,
            lambda fixed: compute(Noise(self.residuals, self.terms, fixed, self.adjustment)),
        )

    def d(self) -> Floats:
        return self._once("d", lambda: self.adjustment.adjusted(self.memory, self.residuals))

    def errors(self, shift: float = 0) -> ArfimaErrors:
        def compute() -> ArfimaErrors:
            d = np.clip(self.d(), LEAST_D, GREATEST_D) + shift
            if not (isinstance(self.memory, ParametricEstimator) and self.memory.has_arma):
                return ArfimaErrors.fractional_noise(d)
            fit = self.memory.fit_given(self.residuals, d)
            return ArfimaErrors(d, fit.ar, fit.ma)

        return self._once(("errors", shift), compute)

    def innovation_variance(self, shift: float = 0) -> Floats:
        def compute() -> Floats:
            errors, x = self.errors(shift), self.residuals
            if isinstance(self.memory, ParametricEstimator):
                no_mean = self.errors().d > 0.5
                started = x.values - np.where(no_mean, x.values[:, 0], 0)[:, None]
                return errors.innovations(started).var(axis=1, ddof=self.terms + 1 + errors.order)
            gains = log_gains(x.n)[: self.memory.reach() or int(x.n**0.65)]
            return (
                2
                * math.pi
                * (x.periodogram(gains.size) * np.exp(2 * np.outer(errors.d, gains))).mean(axis=1)
            )

        return self._once(("innovations", shift), compute)

    def variance(self, shift: float = 0) -> Floats:
        """The exact variance V of the estimate."""
        return self.innovation_variance(shift) * self._unit_variance(shift)

    def degrees_of_freedom(self, *, d_is_known: bool) -> Floats:
        """n / F - `terms`, where F is V over what it would be for uncorrelated noise.

        F vanishes as d rises to 1/2, and from there on it costs nothing. The error in d adds
        var(log V) / 2 to the reciprocal (Satterthwaite 1946).
        """
        uncorrelated = self.errors().autocovariances(0)[:, 0] * (self._weights() ** 2).sum()
        with np.errstate(invalid="ignore"):
            effective_n = self.residuals.n * uncorrelated / self._unit_variance()
            degrees = np.where(np.isinf(uncorrelated), np.inf, effective_n - self.terms)
            if not d_is_known:
                degrees = 1 / (1 / np.maximum(degrees, 1) + self._log_variance_spread() ** 2 / 2)
        return np.clip(degrees, 1, _NORMAL_DEGREES)

    def _log_variance_spread(self) -> Floats:
        """The sd that the error in d gives to log V, by the delta method."""
        at, below = self.variance(), self.variance(-_NUDGE)
        rate = np.where(np.isinf(at + below), np.inf, np.log(at / below) / _NUDGE)
        return rate * self.memory.standard_error(self.residuals)

    def _unit_variance(self, shift: float = 0) -> Floats:
        return self._once(
            ("variance", shift), lambda: self.errors(shift).linear_variance(self._weights())
        )

    def _weights(self) -> Floats:
        regressor = np.ones(self.residuals.n) if self.terms == 1 else centred_time(self.residuals.n)
        return regressor / (regressor**2).sum()

    def _once(self, key: Hashable, compute: Callable[[], T]) -> T:
        return self.residuals.once((self.terms, self.memory, self.adjustment, key), compute)
