"""Summaries of replications, each with its Monte Carlo standard error (MCSE).

The summaries follow Morris, White and Crowther (2019). Throughout, a NaN is a replication that gave
no value, and is left out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from longboot.numerics import Floats


@dataclass(frozen=True)
class Measure:
    """A summary of the replications, and the influence of each of them on it.

    Cells that share their series share the axis of `influence`, so a function of several measures
    gets its MCSE, pairing included, by the chain rule.

    Attributes
    ----------
    value : float
        The summary, such as a bias or a coverage.
    influence : ndarray
        Each replication's influence on the value, scaled so that the MCSE is its Euclidean norm.
    replications : int
        How many replications gave a value.
    """

    value: float
    influence: Floats
    replications: int

    @property
    def mcse(self) -> float:
        """The Monte Carlo standard error, which is NaN for fewer than two replications."""
        return math.sqrt(np.sum(self.influence**2)) if self.replications > 1 else math.nan


def mean(x: Floats) -> Measure:
    """Return the mean of the replications."""
    return _measure(x, lambda x: (x.mean(), x - x.mean()))


def share(event: np.typing.NDArray[np.bool_], known: np.typing.NDArray[np.bool_]) -> Measure:
    """Return how often the event happened, among the replications where that is known."""
    return mean(np.where(known, event, np.nan))


def root_mean_square(x: Floats) -> Measure:
    """Return the square root of the mean of x^2, which is the RMSE if `x` holds errors."""
    return _square_root(mean(x**2))


def variance(x: Floats) -> Measure:
    """Return the variance of R replications, with divisor R - 1."""
    known = x[~np.isnan(x)]
    if known.size < 2:
        return Measure(math.nan, np.zeros(x.size), known.size)
    return mean((x - known.mean()) ** 2 * (known.size / (known.size - 1)))


def standard_deviation(x: Floats) -> Measure:
    """Return the standard deviation of R replications, with divisor R - 1."""
    square = variance(x)
    return square if square.replications < 2 else _square_root(square)


def median(x: Floats) -> Measure:
    """Return the middle replication, or the mean of the middle two, with the MCSE of `quantile`."""
    lower, upper = quantile(x, 0.5), -quantile(-x, 0.5).value
    return Measure((lower.value + upper) / 2, lower.influence, lower.replications)


def quantile_rank(p: float, count: int) -> int:
    """Return the index, from 0, of the ceil(p count)-th smallest of `count` values."""
    return max(math.ceil(p * count - 1e-9), 1) - 1


def quantile(x: Floats, p: float) -> Measure:
    """Return the ceil(pR)-th smallest of R replications.

    Its MCSE is that of the share below it, over the density there.
    """

    def statistic(x: Floats) -> tuple[float, Floats]:
        ordered = np.sort(x)
        rank = quantile_rank(p, x.size)
        below = x <= ordered[rank] if p < 0.5 else x < ordered[rank]
        return ordered[rank], (below.mean() - below) * _sparsity(ordered, rank)

    return _measure(x, statistic)


def share_beyond(x: Floats, null: Floats, alpha: float, paired: bool) -> Measure:
    """Return the share of `x` above the value that a share `alpha` of `null` is above.

    This is a test's size-adjusted power. Ties are split, so that the size is exactly `alpha`. The
    critical value's own error counts in the MCSE. `paired` says that the two arrays come from the
    same replications.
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
    """Return `first` less `second`, which must come from the same replications."""
    return Measure(
        first.value - second.value,
        first.influence - second.influence,
        min(first.replications, second.replications),
    )


def _sparsity(ordered: Floats, rank: int) -> float:
    """Estimate 1 / density at an order statistic, with Hall and Sheather's (1988) bandwidth."""
    count, normal = ordered.size, NormalDist()
    z = normal.inv_cdf((rank + 0.5) / count)
    bandwidth = (1.5 * (1.96 * normal.pdf(z)) ** 2 / (2 * z**2 + 1) / count) ** (1 / 3)
    half_width = math.ceil(bandwidth * count)
    first, last = max(rank - half_width, 0), min(rank + half_width, count - 1)
    return (ordered[last] - ordered[first]) * count / max(last - first, 1)


def _square_root(square: Measure) -> Measure:
    """Return the square root of a measure, with its influence by the delta method."""
    root = math.sqrt(square.value)
    return Measure(root, square.influence / (2 * root or 1), square.replications)


def _measure(x: Floats, statistic: Callable[[Floats], tuple[float, Floats]]) -> Measure:
    """Apply a statistic, which returns its value and its influence function, where x is not NaN."""
    known = ~np.isnan(x)
    count = int(known.sum())
    influence = np.zeros(x.size)
    if count == 0:
        return Measure(math.nan, influence, 0)
    value, influence_function = statistic(x[known])
    influence[known] = influence_function / math.sqrt(count * max(count - 1, 1))
    return Measure(float(value), influence, count)
