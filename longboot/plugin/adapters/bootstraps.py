"""A function that resamples a series as a bootstrap."""

import math
from dataclasses import dataclass

import numpy as np

from longboot.bootstraps import Resampler
from longboot.bootstraps.scheme import Scheme
from longboot.bootstraps.time_domain import TimeDomainBootstrap
from longboot.estimators import Estimator
from longboot.numerics import Floats
from longboot.plugin.adapters.base import FunctionComponent
from longboot.sample import Observed, Sample


class FunctionBootstrap(FunctionComponent, TimeDomainBootstrap):
    """A bootstrap made by `longboot.plugin.bootstrap`."""

    unfiltered_d = (-math.inf, math.inf)

    def draws_its_past(self) -> bool:
        return "past" not in self.arguments and super().draws_its_past()

    def revision_with_estimator(self, estimator: Estimator) -> None:
        return None

    def fit(self, series: Sample) -> Resampler:
        if self.prefilter is None and self.centre != "trend":
            return _DirectResampler(self, series.values[0])
        return super().fit(series)

    def scheme(self, u: Floats) -> Scheme:
        return Scheme(lambda count, rng: self.resample(u, count, rng).astype(np.float32))

    def resample(self, x: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Draw `count` resamples of a series with the function, one in each row."""
        if self.batched:
            return self._call((count, x.size), x.copy(), count, rng)
        return np.array([self._call((x.size,), x.copy(), rng) for _ in range(count)])


@dataclass
class _DirectResampler(Resampler):
    """Hands the function the series as it is, when there is no prefilter or trend to remove."""

    bootstrap: FunctionBootstrap
    x: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        return Observed(self.bootstrap.resample(self.x, count, rng))
