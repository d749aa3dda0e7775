"""Mixtures of Student's t distributions, one for each series of a batch."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from longboot.numerics import Floats

_NEGLIGIBLE = 1e-14
"""The distribution function is the slow part, so components of less weight are left out of it."""
_LAST_STEP = 1e-6
"""A Newton step this small, in units of the scale, leaves an error of about its square."""
_MOST_STEPS = 100


@dataclass(frozen=True)
class StudentMixture:
    """For each row, a mixture of the laws centre + scale t, where t has `degrees` of freedom.

    The arrays have shape (rows, components), and each row of weights sums to 1.
    """

    weights: Floats
    centres: Floats
    scales: Floats
    degrees: int

    def __neg__(self) -> Self:
        return replace(self, centres=-self.centres)

    def root_mean_square(self) -> Floats:
        """Return the square root of each row's second moment, which needs `degrees` above 2."""
        deviations = self.scales * math.sqrt(self.degrees / (self.degrees - 2))
        return np.hypot.reduce(np.sqrt(self.weights) * np.hypot(self.centres, deviations), axis=1)

    def cdf(self, x: Floats) -> Floats:
        """Return each row's probability of a value below its entry of x."""
        from scipy.special import stdtr

        t = (x[:, None] - self.centres) / self.scales
        counted, below = self.weights > _NEGLIGIBLE, np.zeros(t.shape)
        below[counted] = stdtr(self.degrees, t[counted])
        return np.minimum(np.sum(self.weights * below, axis=1), 1)

    def density(self, x: Floats) -> Floats:
        """Return each row's density at its entry of x."""
        t, v = (x[:, None] - self.centres) / self.scales, self.degrees
        constant = math.lgamma((v + 1) / 2) - math.lgamma(v / 2) - math.log(v * math.pi) / 2
        densities = np.exp(constant - (v + 1) / 2 * np.log1p(t**2 / v)) / self.scales
        return np.sum(self.weights * densities, axis=1)

    def quantile(self, p: float) -> Floats:
        """Return each row's p quantile. For an upper tail, it is more accurate to negate first.

        The root lies among the components' own quantiles. It is found by Newton's method on the
        logarithm of `cdf`, with bisection whenever a step would leave the bracket. SciPy's root
        finders take a bracket or a batch, but not both before version 1.15.
        """
        from scipy.special import stdtrit

        own = self.centres + self.scales * stdtrit(self.degrees, p)
        low, high, x = own.min(axis=1), own.max(axis=1), np.sum(self.weights * own, axis=1)
        tolerance = _LAST_STEP * np.sum(self.weights * self.scales, axis=1)
        rows = np.flatnonzero(np.isfinite(x))
        for _ in range(_MOST_STEPS):
            if rows.size == 0:
                break
            part = StudentMixture(
                self.weights[rows], self.centres[rows], self.scales[rows], self.degrees
            )
            at = x[rows]
            below = part.cdf(at)
            low[rows] = np.where(below < p, at, low[rows])
            high[rows] = np.where(below < p, high[rows], at)
            with np.errstate(all="ignore"):
                newton = at + np.log(p / below) * below / part.density(at)
            has_converged = np.abs(newton - at) <= tolerance[rows]
            is_safe = has_converged | ((low[rows] < newton) & (newton < high[rows]))
            x[rows] = np.where(is_safe, newton, (low[rows] + high[rows]) / 2)
            rows = rows[~has_converged]
        return x
