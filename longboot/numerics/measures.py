"""Summaries of replications, each with its Monte Carlo standard error (Morris, White and Crowther 2019)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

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


def quantile_rank(p: float, count: int) -> int:
    """Where the ceil(p count)-th smallest value stands, counting from 0."""
    return max(math.ceil(p * count - 1e-9), 1) - 1


def quantile(x: Floats, p: float) -> Measure:
    """The ceil(pR)-th smallest of R values. Its MCSE is that of the share below it, over the density there."""

    def statistic(x: Floats) -> tuple[float, Floats]:
        ordered = np.sort(x)
        rank = quantile_rank(p, x.size)
        below = x <= ordered[rank] if p < 0.5 else x < ordered[rank]
        return ordered[rank], (below.mean() - below) * _sparsity(ordered, rank)

    return _measure(x, statistic)


def share_beyond(x: Floats, null: Floats, alpha: float, paired: bool) -> Measure:
    """The share of x above the value that a share alpha of `null` is above. Ties are split so that it is exact.

    The critical value's own error counts in the MCSE. `paired` says that the two have the same replications.
    """
    ordered = np.sort(null[~np.isnan(null)])
    if ordered.size == 0:
        return mean(np.full(x.size, np.nan))

    def beyond(values: Floats, alpha: float) -> Measure:
        critical = ordered[min(math.floor((1 - alpha) * ordered.size), ordered.size - 1)]
        tie = (alpha - np.mean(ordered > critical)) / np.mean(ordered == critical)
        return mean(
            np.where(np.isnan(values), np.nan, (values > critical) + tie * (values == critical))
        )

    step = min(alpha, 1 - alpha) / 2
    slope = (beyond(x, alpha + step).value - beyond(x, alpha - step).value) / (2 * step)
    own, through_null = beyond(x, alpha), -slope * beyond(null, alpha).influence
    influence = (
        own.influence + through_null if paired else np.concatenate([own.influence, through_null])
    )
    return Measure(own.value, influence, own.replications)


def difference(first: Measure, second: Measure) -> Measure:
    return Measure(
        first.value - second.value,
        first.influence - second.influence,
        min(first.replications, second.replications),
    )


def _sparsity(ordered: Floats, rank: int) -> float:
    """1 / density at an order statistic, from its neighbours within the bandwidth of Hall and Sheather (1988)."""
    count, normal = ordered.size, NormalDist()
    z = normal.inv_cdf((rank + 0.5) / count)
    bandwidth = (1.5 * (1.96 * normal.pdf(z)) ** 2 / (2 * z**2 + 1) / count) ** (1 / 3)
    reach = math.ceil(bandwidth * count)
    first, last = max(rank - reach, 0), min(rank + reach, count - 1)
    return (ordered[last] - ordered[first]) * count / max(last - first, 1)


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
