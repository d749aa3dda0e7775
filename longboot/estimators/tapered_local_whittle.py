from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.components.settings import Bandwidth, default
from longboot.estimators.base import SearchingEstimator
from longboot.numerics import Floats, tapers
from longboot.numerics.local_whittle import minimise_local_whittle
from longboot.sample import Sample

_GREATEST_D = {"hurvich_chen": 1.5, "cosine": 1.5, "bartlett": 2.0, "kolmogorov": 3.0}


class TaperedLocalWhittle(SearchingEstimator):
    """Local Whittle on a tapered periodogram, for a series that may be non-stationary or trending.

    The taper `hurvich_chen` differences the series, applies a complex cosine bell, and adds 1 to
    the estimate. It ignores a linear trend, and is valid for -1/2 < d < 3/2.

    Velasco's tapers act on the series less its mean. `bartlett` is valid for d < 2, and uses every
    second frequency up to m. `cosine` (d < 3/2) and `kolmogorov` (d < 3) use every third.

    The finite-sample variance is F / (4 sum c_j^2). F is the taper's variance inflation factor, and
    c_j is the log frequency less its mean; for `hurvich_chen`, log 2 sin(w_j / 2) stands for the
    log frequency. The asymptotic variance has the number of frequencies used in place of the sum.

    Hurvich and Chen (2000); Velasco (1999).
    """

    kind = "tapered_local_whittle"
    m: Annotated[Bandwidth, Field(description="the highest Fourier frequency")] = default("n^0.65")
    taper: Annotated[tapers.Taper, Field(description="the taper")] = "hurvich_chen"
    se: Annotated[Literal["hessian", "asymptotic"], Field(description="the standard error")] = (
        "hessian"
    )

    def estimate(self, sample: Sample) -> Floats:
        return tapered_estimate(
            sample.centred, self.taper, self.m, (self.lower, self.upper), sample.precision
        )

    def standard_error(self, sample: Sample) -> Floats:
        return np.full(
            sample.count, tapered_standard_error(self.taper, sample.n, self.m, self.se == "hessian")
        )

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        yield from super().check(n)
        if self.m < (least := 2 * tapers.SPACING[self.taper]):
            yield (
                "m",
                f"{self.m} leaves the {self.taper} taper under two frequencies; "
                f"use at least {least}",
            )
        if self.taper == "hurvich_chen":
            yield from check_m_after_differencing(self.m, n)

    def valid_d(self) -> tuple[float, float]:
        return -0.5, _GREATEST_D[self.taper]


def check_m_after_differencing(m: int, n: int) -> Iterator[tuple[str, str]]:
    """Yield a fault if m is too large for a method that loses the first observation."""
    if m > (most := (n - 1) // 2):
        fix = f"use at most {most}" if most >= 2 else "use a larger n"
        yield "m", f"{m} does not fit the {n - 1} differences of n={n} values; {fix}"


def tapered_estimate(
    x: Floats, taper: tapers.Taper, m: int, bounds: tuple[float, float], precision: float
) -> Floats:
    """Return the tapered local Whittle estimate of d for each row of x, within the bounds."""
    logs = np.log(tapers.frequencies(taper, x.shape[1], m))
    logs -= logs.mean()
    power = tapers.tapered_power(x, taper, m)
    if taper == "hurvich_chen":
        power *= np.exp(-2 * logs)  # undoes the differencing, so that the search is in d itself
    return minimise_local_whittle(power, logs, *bounds, precision)


def tapered_standard_error(
    taper: tapers.Taper, n: int, m: int, finite_sample: bool = True
) -> float:
    """Return the standard error of `tapered_estimate`, in its finite-sample or asymptotic form."""
    used = tapers.frequencies(taper, n, m)
    logs = np.log(2 * np.sin(used / 2) if taper == "hurvich_chen" else used)
    information = used.size * (logs.var() if finite_sample else 1)
    return float(np.sqrt(tapers.variance_inflation(taper, n) / (4 * information)))
