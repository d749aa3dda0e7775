"""What the estimators that fit an ARFIMA(p, d, q) model by likelihood share."""

import itertools
import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from longboot.components.settings import Number, SizeOf
from longboot.estimators.base import SearchingEstimator
from longboot.numerics import Floats
from longboot.numerics.arfima_fit import ArfimaFit, Likelihood, Peak, d_information, search
from longboot.numerics.local_whittle import minimise_tilted_sum
from longboot.numerics.whittle_likelihood import log_gains
from longboot.sample import Sample

Order = Annotated[int | Literal["bic"], SizeOf(0, lambda n: 10, "bic")]
StationaryBound = Annotated[Number, Field(ge=-0.99, le=0.4999)]
_MAX_ORDER = 2


class ParametricEstimator(SearchingEstimator):
    """A subclass gives a likelihood. The standard error is from Fisher's information at the fitted model.

    An order of `bic` is chosen for each series, to minimise the deviance plus (p + q) log n (Schwarz 1978),
    and is kept for that series' resamples. The standard error takes the chosen orders as known.
    """

    p: Annotated[Order, Field(description="the autoregressive order, or bic")] = 0
    q: Annotated[Order, Field(description="the moving-average order, or bic")] = 0
    max_order: Annotated[
        Annotated[int, SizeOf(1, lambda n: 10)] | None,
        Field(description=f"the greatest order that bic tries; {_MAX_ORDER} if left out"),
    ] = None

    @property
    def has_arma(self) -> bool:
        """Whether the model may be more than fractional noise."""
        return (self.p, self.q) != (0, 0)

    @property
    def chooses_order(self) -> bool:
        return "bic" in (self.p, self.q)

    @abstractmethod
    def likelihood(self, sample: Sample, level: Floats) -> Likelihood:
        """That of the series, each divided by the square root of its `level` so that units have no say."""

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        yield from super().check(n)
        if self.max_order is not None and not self.chooses_order:
            yield (
                "max_order",
                "it limits the orders that bic tries; set p or q to bic, or leave it out",
            )
        p, q = self._least_orders
        if p + q > (most := _most_coefficients(n)):
            fix = f"keep p + q at most {most}" if most >= 0 else "use at least 5 observations"
            yield "p" if p >= q else "q", f"n={n} is too short for p={self.p} and q={self.q}; {fix}"

    def estimate(self, sample: Sample) -> Floats:
        return self.by_order(sample, lambda fixed: fixed._peak(sample)[0])

    def standard_error(self, sample: Sample) -> Floats:
        none = np.empty((sample.count, 0))
        information = self.by_order(
            sample,
            lambda fixed: d_information(
                *fixed._peak(sample)[1:] if fixed.has_arma else (none, none)
            ),
        )
        with np.errstate(divide="ignore"):
            return 1 / np.sqrt(sample.n * information)

    def frozen(self, series: Sample) -> Self:
        return (
            self._candidates(series.n)[int(self._choices(series)[0])]
            if self.chooses_order
            else self
        )

    def semiparametric_form(self) -> None:
        return None

    def by_order(self, sample: Sample, compute: Callable[[Self], Floats]) -> Floats:
        """Each series' entry of what `compute` gives for the estimator with that series' orders."""
        if not self.chooses_order:
            return compute(self)
        choices, candidates = self._choices(sample).astype(int), self._candidates(sample.n)
        used, places = np.unique(choices, return_inverse=True)
        return np.stack([compute(candidates[choice]) for choice in used])[
            places, np.arange(sample.count)
        ]

    def fit(self, sample: Sample) -> ArfimaFit:
        """The whole model of each series, computed once. Zeros pad the polynomials that bic left short."""
        return sample.once(
            (self, "fit"), lambda: self._completed(sample, lambda fixed: fixed._peak(sample))
        )

    def fit_given(self, sample: Sample, d: Floats) -> ArfimaFit:
        """The likeliest models with these values of d, which are first brought into the search range.

        The orders are those of `fit`.
        """
        likelihood, d = self._scaled_likelihood(sample)[0], np.clip(d, self.lower, self.upper)
        return self._completed(
            sample, lambda fixed: search(likelihood, sample.n, d, *fixed._least_orders, d, d)
        )

    def first_guess(self, sample: Sample) -> Floats:
        """Where the search for d starts: Whittle's estimate for fractional noise."""
        gains = log_gains(sample.n)
        power = sample.periodogram(gains.size)
        return minimise_tilted_sum(
            power, gains - gains.mean(), self.lower, self.upper, sample.precision
        )

    @property
    def greatest_orders(self) -> tuple[int, int]:
        most = self.max_order or _MAX_ORDER
        return most if self.p == "bic" else self.p, most if self.q == "bic" else self.q

    @property
    def _least_orders(self) -> tuple[int, int]:
        return 0 if self.p == "bic" else self.p, 0 if self.q == "bic" else self.q

    def _candidates(self, n: int) -> list[Self]:
        """The estimators with fixed orders that bic chooses among."""
        ranges = (
            range(low, high + 1)
            for low, high in zip(self._least_orders, self.greatest_orders, strict=True)
        )
        orders = [(p, q) for p, q in itertools.product(*ranges) if p + q <= _most_coefficients(n)]
        return [self.replace(p=p, q=q, max_order=None) for p, q in orders]

    def _choices(self, sample: Sample) -> Floats:
        """Each series' place among the candidates: the first, if none could be fitted."""

        def compute(whole: Sample) -> Floats:
            criteria = [
                fixed.fit(whole).deviance + sum(fixed._least_orders) * math.log(whole.n)
                for fixed in self._candidates(whole.n)
            ]
            return np.nan_to_num(criteria, nan=np.inf).argmin(axis=0)

        return np.nan_to_num(sample.by_series((self, "choice"), compute))

    def _scaled_likelihood(self, sample: Sample) -> tuple[Likelihood, Floats]:
        level = sample.periodogram((sample.n - 1) // 2).mean(axis=1)
        level = np.where(level > 0, level, np.nan)
        return self.likelihood(sample, level), level

    def _peak(self, sample: Sample) -> Peak:
        def compute() -> Peak:
            likelihood, guess = self._scaled_likelihood(sample)[0], self.first_guess(sample)
            return search(likelihood, sample.n, guess, *self._least_orders, self.lower, self.upper)

        return sample.once((self, "peak"), compute)

    def _completed(self, sample: Sample, peak: Callable[[Self], Peak]) -> ArfimaFit:
        p, q = self.greatest_orders

        def padded(fixed: Self) -> Floats:
            d, ar, ma = peak(fixed)
            zeros = np.zeros((sample.count, max(p, q)))
            return np.column_stack(
                [d, ar, zeros[:, ar.shape[1] : p], ma, zeros[:, ma.shape[1] : q]]
            )

        table = self.by_order(sample, padded)
        d, ar, ma = table[:, 0].copy(), table[:, 1 : 1 + p].copy(), table[:, 1 + p :].copy()
        likelihood, level = self._scaled_likelihood(sample)
        variance, log_determinant = likelihood(
            np.arange(sample.count), d[:, None], ar[:, None], ma[:, None]
        )
        variance = level * variance[:, 0]
        return ArfimaFit(d, ar, ma, variance, sample.n * (np.log(variance) + log_determinant[:, 0]))


class StationaryEstimator(ParametricEstimator):
    """One whose likelihood exists only for d < 1/2."""

    lower: Annotated[StationaryBound, Field(description="the least d searched")] = -0.5
    upper: Annotated[StationaryBound, Field(description="the greatest d searched")] = 0.4999

    def first_guess(self, sample: Sample) -> Floats:
        """Newton's method would crawl away from the likelihood's pole at 1/2."""
        return np.minimum(super().first_guess(sample), 0.5 - 1 / (sample.n + 10) ** 0.7)

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 0.5

    def _advice_at_bound(self, end: str) -> str:
        if end == "upper" and self.upper > 0.499:
            return "it fits stationary series only, so difference the series, or use whittle"
        return super()._advice_at_bound(end)


def _most_coefficients(n: int) -> int:
    """The Fourier frequencies, less one for d and one for the variance."""
    return (n - 1) // 2 - 2
