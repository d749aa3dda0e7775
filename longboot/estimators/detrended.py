from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from longboot.components.settings import default
from longboot.detrending import residuals
from longboot.estimators.base import MemoryEstimator
from longboot.numerics import Floats
from longboot.sample import Sample


class Detrended(MemoryEstimator):
    """An estimator of d, applied to the residuals from a least squares line.

    Removing the line takes some low-frequency power with it, so d is biased down in short series.
    The standard error and the valid range of d are those of the estimator that it holds.

    Yajima (1988).
    """

    kind = "detrended"
    memory: Annotated[MemoryEstimator, Field(description="the estimator of d")] = default(
        "local_whittle"
    )

    def estimate(self, sample: Sample) -> Floats:
        return self.memory(residuals(sample))

    def standard_error(self, sample: Sample) -> Floats:
        return self.memory.standard_error(residuals(sample))

    def frozen(self, series: Sample) -> "Detrended":
        return self.replace(memory=self.memory.frozen(residuals(series)))

    def has_standard_error(self) -> bool:
        return self.memory.has_standard_error()

    def stopped_at_bound(self, series: Sample) -> str | None:
        return self.memory.stopped_at_bound(residuals(series))

    def diagnose(self, series: Sample) -> Iterator[str]:
        return self.memory.diagnose(residuals(series))
