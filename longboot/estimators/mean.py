import math
from typing import Annotated

from pydantic import Field

from longboot.components.settings import default
from longboot.estimators.base import Estimator, MemoryEstimator
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.sample import Sample


class Mean(Estimator):
    """The sample mean.

    Its error shrinks as n^(d - 1/2), so it is consistent for d < 1/2. Under a trend, its target is the
    trend's average over t = 1..n. Resampled means are measured from the mean of the series.

    Adenstedt (1974); Hosking (1996).
    """

    kind = "mean"
    target = "mean"

    def estimate(self, sample: Sample) -> Floats:
        return sample.mean

    def true_value(self, truth: Model, n: int) -> float:
        return _level(truth, n)

    def reference(self, fitted: Model | None, n: int) -> float:
        return math.nan

    def valid_d(self) -> tuple[float, float]:
        return -math.inf, 0.5


class NormalisedMean(Estimator):
    """The error of the sample mean, on the scale at which it has a limit: n^(1/2 - d) (mean - true mean).

    Its target is 0. Resamples keep the d of their series and are measured from its value, which gives
    n^(1/2 - d) (resampled mean - mean). The limit exists for d > -1/2. It needs the true mean, so it
    serves simulations only.

    Hosking (1996); Marinucci and Robinson (1999) for a series that starts from zeros.
    """

    kind = "normalised_mean"
    target = "mean"
    needs_truth = True
    follows_units = False
    memory: Annotated[MemoryEstimator, Field(description="the estimator of d in the scale")] = default("true_d")

    def estimate(self, sample: Sample) -> Floats:
        if sample.truth is None:
            raise ValueError(f"{self.kind} needs the true mean, which only a simulation knows; use mean")
        return sample.n ** (0.5 - self._d(sample)) * (sample.mean - _level(sample.truth, sample.n))

    def true_value(self, truth: Model, n: int) -> float:
        return 0.0

    def reference(self, fitted: Model | None, n: int) -> float:
        return math.nan

    def frozen(self, series: Sample) -> "NormalisedMean":
        return _AtFixedD.model_construct(memory=self.memory, d=self.memory.for_resampling(series))

    def valid_d(self) -> tuple[float, float]:
        return -0.5, math.inf

    def _d(self, sample: Sample) -> Floats | float:
        return self.memory(sample)


class _AtFixedD(NormalisedMean):
    d: float

    def _d(self, sample: Sample) -> float:
        return self.d


def _level(truth: Model, n: int) -> float:
    return truth.mean + truth.slope * (n + 1) / 2
