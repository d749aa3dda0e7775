"""What is known about a process: a DGP's true values, or those of a model that a bootstrap has fitted."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.filters import autoregress, fractional_weights, largest_root, memory_length

MAX_ROOT = 0.99999
"""An exact draw costs 1 / (1 - root) in time and memory, which is practical up to this root."""
_SLOWEST_ROOT = 0.999
_LAGS_AT_ONCE = 128
_LOG_STEP = 0.25


@dataclass(frozen=True, kw_only=True)
class Model:
    """A process mean + slope t + noise with memory d. What is unknown or undefined is NaN."""

    d: float = math.nan
    mean: float = 0.0
    slope: float = 0.0

    def average_level(self, n: int) -> float:
        """The trend's average over t = 1..n, which the sample mean estimates."""
        return self.mean + self.slope * (n + 1) / 2

    def autocovariances(self, lags: int) -> Floats:
        """Those of the noise, at lags 0..lags."""
        return np.full(lags + 1, np.nan)

    def impulse_response(self, lags: int) -> Floats:
        """The weights of the innovations at lags 0..lags, the first being 1."""
        return np.full(lags + 1, np.nan)

    def acf(self, lag: int) -> float:
        autocovariances = self._as_far_as(lag, self.autocovariances)
        return float(autocovariances[lag] / autocovariances[0])

    def irf(self, lag: int) -> float:
        return float(self._as_far_as(lag, self.impulse_response)[lag])

    def _as_far_as(self, lag: int, sequence: Callable[[int], Floats]) -> Floats:
        """Nearby lags share one computation."""
        key = sequence.__name__, lag - lag % _LAGS_AT_ONCE + _LAGS_AT_ONCE
        if key not in self._sequences:
            self._sequences[key] = sequence(key[1])
        return self._sequences[key]

    @cached_property
    def _sequences(self) -> dict[tuple[str, int], Floats]:
        return {}


@dataclass(frozen=True, kw_only=True)
class ArfimaModel(Model):
    """Noise x with (1 - ar L)(1 - L)^d x = (1 + ma L) e and sd(e) = sigma."""

    ar: tuple[float, ...] = ()
    ma: tuple[float, ...] = ()
    sigma: float = 1.0

    def autocovariances(self, lags: int) -> Floats:
        """Pass the two-sided autocovariances of fractional noise through the ARMA filter, both ways.

        This needs no partial fractions, so repeated and zero roots are no special case. Where the
        filter would take too long to forget its start, the Yule-Walker equations are solved instead.
        """
        if not (self.d < 0.5 and (root := largest_root(self.ar)) < 1):
            return super().autocovariances(lags)
        if root > _SLOWEST_ROOT:
            q, ma = len(self.ma), np.array([1.0, *self.ma])
            pure = _solve_yule_walker(self.d, np.array(self.ar), lags + q)
            return self.sigma**2 * np.convolve(
                np.append(pure[q:0:-1], pure), np.convolve(ma, ma[::-1]), "valid"
            )
        pad = memory_length(self.ar) + len(self.ma)
        noise = fractional_noise_autocovariances(self.d, lags + pad)
        both_ways = self._arma(self._arma(np.concatenate([noise[pad:0:-1], noise]))[::-1])[::-1]
        return self.sigma**2 * both_ways[pad : pad + lags + 1]

    def impulse_response(self, lags: int) -> Floats:
        return self._arma(fractional_weights(-float(self.d), lags + 1))

    def stationary_part(self) -> tuple[Self, int]:
        """The model of the stationary differences, and how many running sums lead back from them."""
        sums = max(0, math.floor(self.d + 0.5))
        return replace(self, d=self.d - sums), sums

    def _arma(self, x: Floats) -> Floats:
        x = np.convolve(x, (1.0, *self.ma))[: x.size]
        return autoregress(x, np.array(self.ar)) if self.ar else x


def fractional_noise_autocovariances(d: float, lags: int) -> Floats:
    """Lags 0..lags of (1 - L)^-d e with unit innovation variance, for d < 1/2."""
    k = np.arange(1, lags + 1)
    variance = math.exp(math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d))
    return variance * np.append(1.0, np.cumprod((k - 1 + d) / (k - d)))


def _solve_yule_walker(d: float, ar: Floats, lags: int) -> Floats:
    """Lags 0..lags of ARFIMA(p, d, 0) with unit innovation variance, at a cost that no root affects.

    gamma(k) - sum_j ar_j gamma(|k - j|) = h(k) for k >= 0, and h(k) - sum_j ar_j h(k + j) = g(k), where g
    belongs to the fractional noise. So h runs backwards from p far values, and gamma forwards from p + 1.
    """
    p = ar.size
    last = max(lags, p)
    far = _cross_covariances(d, ar, np.arange(last + p, last, -1))
    polynomial = np.append(1.0, -ar)
    noise = fractional_noise_autocovariances(d, last)
    h = autoregress(np.append(np.convolve(far, polynomial)[:p], noise[::-1]), ar)[: p - 1 : -1]
    k, equations = np.arange(p + 1), np.zeros((p + 1, p + 1))
    np.add.at(equations, (k[:, None], np.abs(k[:, None] - k)), polynomial)
    first = np.linalg.solve(equations, h[: p + 1])
    return autoregress(np.append(np.convolve(first, polynomial)[: p + 1], h[p + 1 :]), ar)[
        : lags + 1
    ]


def _cross_covariances(d: float, ar: Floats, lags: Ints) -> Floats:
    """h(k) = sin(pi d) / pi times the integral over (0, 1) of x^(k+d-1) (1 - x)^(-2d) / (1 - ar(x)), for k > 1.

    It follows from writing g(k) as a beta integral. In s = log(-log x), the trapezoid rule is exact to
    rounding, and its terms below the first node form a geometric series.
    """
    t = np.exp(np.arange(-80, 4, _LOG_STEP))
    weights = (
        _LOG_STEP
        * t
        * (-np.expm1(-t)) ** (-2 * d)
        / np.polyval(np.append(-ar[::-1], 1.0), np.exp(-t))
    )
    weights[0] /= -math.expm1((2 * d - 1) * _LOG_STEP)
    return math.sin(math.pi * d) / math.pi * (np.exp(-np.outer(lags + d, t)) @ weights)
