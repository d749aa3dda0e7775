import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from longboot.components.base import Component
from longboot.components.settings import SearchBound
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.sample import Sample


class Estimator(Component):
    """Maps a sample to an estimate for each series."""

    slot: ClassVar[str] = "estimator"
    target: ClassVar[str]
    """What it estimates: d, mean, slope, acf or irf."""
    view: ClassVar[Literal["periodogram", "values"]] = "values"
    """`periodogram` if that is all it reads, so that a frequency-domain bootstrap can serve it."""
    follows_units: ClassVar[bool] = True
    """Whether, by default, shifting or rescaling a series leaves the estimate's meaning as it was."""

    def __call__(self, sample: Sample) -> Floats:
        """The estimates, computed once however many methods ask for them."""
        return sample.by_series(self, lambda batch: self.checked(self.estimate(batch), (batch.count,)))

    @abstractmethod
    def estimate(self, sample: Sample) -> Floats:
        """One estimate for each series, or NaN where there is none."""

    @abstractmethod
    def true_value(self, truth: Model, n: int) -> float:
        """The value of the target under a model."""

    def reference(self, fitted: Model | None, n: int) -> float:
        """What resamples drawn from a fitted model are measured from. NaN stands for the estimate."""
        return math.nan if fitted is None else self.true_value(fitted, n)

    def standard_error(self, sample: Sample) -> Floats:
        """What theory gives. Override it only where theory gives one."""
        raise NotImplementedError(f"{self.kind} has no standard error")

    def has_standard_error(self) -> bool:
        return type(self).standard_error is not Estimator.standard_error

    def degrees_of_freedom(self, sample: Sample) -> Floats | None:
        """Those of (estimate - truth) / standard error, if it is taken to be Student t and not normal."""
        return None

    def frozen(self, series: Sample) -> Self:
        """The estimator for one series' resamples, with any choice made on that series held fixed."""
        return self

    def reach(self) -> int:
        """How many ordinates or lags it reads. The farthest goes first, and its view serves the others."""
        return 0


class MemoryEstimator(Estimator):
    """An estimator of d, which can therefore be a prefilter or a pilot."""

    target = "d"

    def true_value(self, truth: Model, n: int) -> float:
        return truth.d

    def for_resampling(self, series: Sample) -> float:
        """The estimate on one series, which a bootstrap cannot do without."""
        d = float(self(series)[0])
        if not np.isfinite(d):
            raise ValueError(f"{self.kind} gave no estimate of d: {series.failure(self, 0) or 'it is NaN'}")
        return d


class SearchingEstimator(MemoryEstimator):
    """An estimator of d that optimises over a range."""

    lower: Annotated[SearchBound, Field(description="the least d searched")] = -1
    upper: Annotated[SearchBound, Field(description="the greatest d searched")] = 2.2

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.lower >= self.upper:
            yield (
                "lower",
                f"the search range {self.lower:g} to {self.upper:g} is empty; put lower below upper",
            )
