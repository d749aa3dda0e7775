"""Summaries of replications, each with its Monte Carlo standard error (Morris, White and Crowther 2019)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats


@dataclass(frozen=True)
class Measure:
    """A summary of the replications, and how each of them pulls on it.

    The MCSE is the length of `influence`. Cells that share their series share its axis, so a function
    of several measures gets its MCSE, pairing included, by the chain rule.
    """

    value: float
    influence: Floats
    replications: int
    """How many gave a value."""

    @property
    def mcse(self) -> float:
        return math.sqrt(np.sum(self.influence**2)) if self.replications > 1 else math.nan


def mean(x: Floats) -> Measure:
    """Here and below, a NaN is a replication that gave no value."""
    return _measure(x, lambda x: (x.mean(), x - x.mean()))


def share(event: np.typing.NDArray[np.bool_], known: np.typing.NDArray[np.bool_]) -> Measure:
    """How often the event happened, among the replications where that is known."""
    return mean(np.where(known, event, np.nan))


def root_mean_square(x: Floats) -> Measure:
    return _square_root(mean(x**2))


def standard_deviation(x: Floats) -> Measure:
    known = x[~np.isnan(x)]
    if known.size < 2:
        return Measure(math.nan, np.zeros(x.size), known.size)
    return _square_root(mean((x - known.mean()) ** 2 * (known.size / (known.size - 1))))


def _square_root(square: Measure) -> Measure:
    root = math.sqrt(square.value)
    return Measure(root, square.influence / (2 * root or 1), square.replications)


def _measure(x: Floats, statistic: Callable[[Floats], tuple[float, Floats]]) -> Measure:
    """Apply a statistic that returns its value and its influence function to the values that exist."""
    known = ~np.isnan(x)
    count = int(known.sum())
    influence = np.zeros(x.size)
    if count == 0:
        return Measure(math.nan, influence, 0)
    value, pull = statistic(x[known])
    influence[known] = pull / math.sqrt(count * max(count - 1, 1))
    return Measure(float(value), influence, count)
