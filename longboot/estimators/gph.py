import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.components.settings import Bandwidth, default
from longboot.estimators.base import MemoryEstimator
from longboot.numerics import Floats
from longboot.numerics.log_spectrum import fitted_d, residual_variance, slope_weights
from longboot.sample import Sample


class Gph(MemoryEstimator):
    """The log-periodogram regression (GPH) estimator of d.

    It is minus the least-squares slope of log I_j on log(4 sin^2(w_j / 2)) over j = 1..m, where I
    is the periodogram. It is consistent for -1/2 < d < 1, and asymptotically normal for d < 3/4.

    The `asymptotic` standard error is sqrt(pi^2 / (6 S)), where S is the regressor's centred sum of
    squares. The `regression` standard error has the residual variance in place of pi^2 / 6, and
    m - 2 degrees of freedom.

    Geweke and Porter-Hudak (1983); Velasco (1999) for d >= 1/2.
    """

    kind = "gph"
    view = "periodogram"
    m: Annotated[Bandwidth, Field(description="the number of frequencies")] = default("n^0.5")
    se: Annotated[Literal["asymptotic", "regression"], Field(description="the standard error")] = (
        "asymptotic"
    )

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.se == "regression" and self.m < 3:
            yield (
                "m",
                "a line through 2 points leaves no residuals; use at least 3, or se: asymptotic",
            )

    def estimate(self, sample: Sample) -> Floats:
        return fitted_d(sample.periodogram(self.m), sample.n)

    def standard_error(self, sample: Sample) -> Floats:
        if self.se == "regression":
            variance = residual_variance(sample.periodogram(self.m), sample.n)
        else:
            variance = np.full(sample.count, math.pi**2 / 6)
        return np.sqrt(variance * np.sum(slope_weights(sample.n, self.m) ** 2))

    def degrees_of_freedom(self, sample: Sample) -> Floats | None:
        return np.full(sample.count, self.m - 2.0) if self.se == "regression" else None

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 1.0

    def reach(self) -> int:
        return self.m
