import functools
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.components.settings import Bandwidth, default
from longboot.estimators.base import SearchingEstimator
from longboot.numerics import Floats
from longboot.numerics.local_whittle import minimise_local_whittle
from longboot.sample import Sample


class LocalWhittle(SearchingEstimator):
    """The local Whittle (Gaussian semiparametric) estimator of d.

    It minimises log sum_j I_j exp(2 d c_j) over j = 1..m, where I is the periodogram and c_j is log
    j less its mean. The finite-sample standard error is 1 / sqrt(4 sum c_j^2), from the Hessian;
    the asymptotic one is 1 / sqrt(4m). It is consistent for -1/2 < d < 1, and normal for d < 3/4.

    Robinson (1995); Velasco (1999) for d >= 1/2.
    """

    kind = "local_whittle"
    view = "periodogram"
    m: Annotated[Bandwidth, Field(description="the number of frequencies")] = default("n^0.65")
    se: Annotated[Literal["hessian", "asymptotic"], Field(description="the standard error")] = (
        "hessian"
    )

    def estimate(self, sample: Sample) -> Floats:
        power = sample.periodogram(self.m)
        return minimise_local_whittle(
            power, centred_logs(self.m), self.lower, self.upper, sample.precision
        )

    def standard_error(self, sample: Sample) -> Floats:
        information = np.sum(centred_logs(self.m) ** 2) if self.se == "hessian" else self.m
        return np.full(sample.count, 0.5 / np.sqrt(information))

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 1.0

    def reach(self) -> int:
        return self.m


@functools.lru_cache(maxsize=256)
def centred_logs(m: int) -> Floats:
    """Return log j less its mean, for j = 1..m."""
    logs = np.log(np.arange(1, m + 1))
    return logs - logs.mean()
