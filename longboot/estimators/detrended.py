from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.components.settings import default
from longboot.estimators.base import MemoryEstimator
from longboot.numerics import Floats
from longboot.sample import Observed, Sample


class Detrended(MemoryEstimator):
    """An estimator of d, applied to the residuals from a least squares line.

    Removing the line takes some low-frequency power with it, so d is biased down in short series. The
    standard error and the valid range of d are those of the estimator that it holds.

    Yajima (1988).
    """

    kind = "detrended"
    memory: Annotated[MemoryEstimator, Field(description="the estimator of d")] = default("local_whittle")

    def estimate(self, sample: Sample) -> Floats:
        return self.memory(residuals(sample))

    def standard_error(self, sample: Sample) -> Floats:
        return self.memory.standard_error(residuals(sample))

    def frozen(self, series: Sample) -> "Detrended":
        return self.replace(memory=self.memory.frozen(residuals(series)))

    def has_standard_error(self) -> bool:
        return self.memory.has_standard_error()


def centred_time(n: int) -> Floats:
    return np.arange(n) - (n - 1) / 2


def least_squares_slope(sample: Sample) -> Floats:
    time = centred_time(sample.n)
    return sample.once("slope", lambda: (sample.centred * time).sum(axis=1) / (time**2).sum())


def residuals(sample: Sample) -> Sample:
    """Each series less its least squares line. A straight one gives exact zeros, not rounding noise."""

    def compute() -> Sample:
        x = sample.centred - np.outer(least_squares_slope(sample), centred_time(sample.n))
        x[np.abs(x).max(axis=1) <= 1e-14 * np.abs(sample.values[:, [0, -1]]).max(axis=1)] = 0
        return Observed(x, sample.truth)

    return sample.once("residuals", compute)
