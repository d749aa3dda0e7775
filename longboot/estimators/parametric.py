"""What the estimators that fit an ARFIMA(p, d, q) model by likelihood share."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.components.settings import SizeOf
from longboot.estimators.base import SearchingEstimator
from longboot.numerics import Floats
from longboot.numerics.arfima_fit import ArfimaFit, Likelihood, Peak, d_information, search
from longboot.numerics.whittle import minimise_tilted_sum
from longboot.numerics.whittle_likelihood import log_gains
from longboot.sample import Sample

Order = Annotated[int, SizeOf(0, lambda n: 10)]


class ParametricEstimator(SearchingEstimator):
    """A subclass gives a likelihood. The standard error is from Fisher's information at the fitted model."""

    p: Annotated[Order, Field(description="the autoregressive order")] = 0
    q: Annotated[Order, Field(description="the moving-average order")] = 0

    @abstractmethod
    def likelihood(self, sample: Sample, level: Floats) -> Likelihood:
        """That of the series, each divided by the square root of its `level` so that units have no say."""

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        yield from super().check(n)
        if self.p + self.q > (most := (n - 1) // 2 - 2):
            fix = f"keep p + q at most {most}" if most >= 0 else "use at least 5 observations"
            yield "p" if self.p >= self.q else "q", f"n={n} is too short for p={self.p} and q={self.q}; {fix}"

    def estimate(self, sample: Sample) -> Floats:
        return self._peak(sample)[0]

    def standard_error(self, sample: Sample) -> Floats:
        none = np.empty((sample.count, 0))
        ar, ma = self._peak(sample)[1:] if self.p + self.q else (none, none)
        with np.errstate(divide="ignore"):
            return 1 / np.sqrt(sample.n * d_information(ar, ma))

    def fit(self, sample: Sample) -> ArfimaFit:
        """The whole model of each series, computed once."""
        return sample.once((self, "fit"), lambda: self._completed(sample, *self._peak(sample)))

    def fit_given(self, sample: Sample, d: Floats) -> ArfimaFit:
        """The likeliest models with these values of d, which are first brought into the search range."""
        likelihood, d = self._scaled_likelihood(sample)[0], np.clip(d, self.lower, self.upper)
        return self._completed(sample, *search(likelihood, sample.n, d, self.p, self.q, d, d))

    def first_guess(self, sample: Sample) -> Floats:
        """Where the search for d starts: Whittle's estimate for fractional noise."""
        gains = log_gains(sample.n)
        power = sample.periodogram(gains.size)
        return minimise_tilted_sum(power, gains - gains.mean(), self.lower, self.upper, sample.precision)

    def _scaled_likelihood(self, sample: Sample) -> tuple[Likelihood, Floats]:
        level = sample.periodogram((sample.n - 1) // 2).mean(axis=1)
        level = np.where(level > 0, level, np.nan)
        return self.likelihood(sample, level), level

    def _peak(self, sample: Sample) -> Peak:
        def compute() -> Peak:
            likelihood, guess = self._scaled_likelihood(sample)[0], self.first_guess(sample)
            return search(likelihood, sample.n, guess, self.p, self.q, self.lower, self.upper)

        return sample.once((self, "peak"), compute)

    def _completed(self, sample: Sample, d: Floats, ar: Floats, ma: Floats) -> ArfimaFit:
        likelihood, level = self._scaled_likelihood(sample)
        variance, log_determinant = likelihood(np.arange(sample.count), d[:, None], ar[:, None], ma[:, None])
        variance = level * variance[:, 0]
        return ArfimaFit(d, ar, ma, variance, sample.n * (np.log(variance) + log_determinant[:, 0]))
