import functools
import math
from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import Field

from longboot.components.build import build
from longboot.components.settings import Number, SizeOf, default
from longboot.estimators.base import MemoryEstimator
from longboot.estimators.local_whittle import LocalWhittle
from longboot.numerics import Floats
from longboot.numerics.polynomial_whittle import minimise_polynomial_whittle, orthogonalised
from longboot.sample import Observed, Sample

_NEIGHBOURS = 15
"""How many ordinates on each side an ordinate is compared with, in the search for a peak."""
_PEAK_FACTOR = 4
"""A peak exceeds the median of its neighbours by a factor of this times log max(n, 200)."""
_LEAST_CYCLES = 4
"""A peak counts as seasonal only if the series holds at least this many of its cycles."""


class ExponentialWhittle(MemoryEstimator):
    """Whittle's estimator of d in the fractional exponential (FEXP) model, over all frequencies.

    The FEXP model writes the short-memory part of the log spectrum as a sum of cosines. The log
    spectrum is a - 2 d log(2 sin(w / 2)) + sum_k b_k cos(k w), k = 1..terms, and it is fitted at
    the Fourier frequencies strictly between 0 and pi. The b_k of an ARMA process fall
    geometrically, so the number of terms need only grow like log n. Remove any seasonal pattern
    first.

    The standard error is 1 / sqrt(sum c_j^2), where c_j is the residual of 2 log(2 sin(w_j / 2))
    from a regression on 1 and the cosines. It is too small in short series, so use the `bias_aware`
    interval.

    From d = 3/4, leakage spoils the periodogram. An estimate above `difference_above` is therefore
    replaced by 1 plus the estimate from the first differences. The theory is for -1/2 < d < 1/2,
    and differencing carries it on to 3/2.

    Bloomfield (1973) and Beran (1993) for the model; Velasco (1999) for the leakage.
    """

    kind = "exponential_whittle"
    needs_bias_aware_interval = True
    terms: Annotated[
        int, SizeOf(0, lambda n: min(30, n // 4 - 1)), Field(description="the number of cosines")
    ] = default("min(max(2, 2*log(n) - 7), 14)")
    difference_above: Annotated[
        Number, Field(description="the estimate beyond which to difference")
    ] = 0.75

    def estimate(self, sample: Sample) -> Floats:
        d = self._fit_fexp(sample)
        if (high := d > self.difference_above).any():
            d[high] = 1 + self._fit_fexp(Observed(np.diff(sample.values[high])))
        return d

    def _fit_fexp(self, sample: Sample) -> Floats:
        regressors, spread = _fexp_regressors(sample.n, self.terms)
        power = sample.periodogram(len(regressors))
        return minimise_polynomial_whittle(power, regressors, sample.precision) / spread

    def standard_error(self, sample: Sample) -> Floats:
        regressors, spread = _fexp_regressors(sample.n, self.terms)
        return np.full(sample.count, 1 / (spread * math.sqrt(len(regressors))))

    def diagnose(self, series: Sample) -> Iterator[str]:
        if peak := _seasonal_peak(series):
            below = min(peak - 2, int(series.n**0.65))
            yield (
                f"the periodogram has a sharp peak at a period of {series.n / peak:.3g} "
                f"observations, which can bias {self.kind} badly; remove the seasonal pattern "
                f"first, or use the estimator local_whittle:m={below}, which stays below it"
            )

    def semiparametric_form(self) -> Self:
        """Return a copy that never differences, since ordinates alone cannot be differenced."""
        return self.replace(difference_above=math.inf)

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 1.5 if self.difference_above < 1 else 1.0


@functools.lru_cache(maxsize=8)
def _fexp_regressors(n: int, terms: int) -> tuple[Floats, float]:
    """Return the FEXP model's regressors, orthogonalised and standardised, and the scale of d's.

    The columns are the cosines and then the regressor of d. Dividing the last column's coefficient
    by the scale gives d.
    """
    frequencies = 2 * math.pi / n * np.arange(1, (n + 1) // 2)
    cosines = np.cos(np.outer(frequencies, np.arange(terms + 1)))
    return orthogonalised(np.column_stack([cosines, 2 * np.log(2 * np.sin(frequencies / 2))]))


def _seasonal_peak(series: Sample) -> int | None:
    """Return the lowest j at which the ordinate I_j is far above its neighbours, if any."""
    from scipy.ndimage import median_filter

    power = series.periodogram(series.n // 2)[0]
    numbers = np.arange(1, power.size + 1)
    d = build(LocalWhittle, LocalWhittle.kind, series.n)(series)[0]
    power = power * numbers ** (2 * d)  # divides out the pole at frequency zero
    around = median_filter(power, 2 * _NEIGHBOURS + 1, mode="reflect")
    peaks = np.flatnonzero(
        (power > _PEAK_FACTOR * math.log(max(series.n, 200)) * around) & (numbers >= _LEAST_CYCLES)
    )
    return int(peaks[0] + power[peaks[0] : peaks[0] + 3].argmax()) + 1 if peaks.size else None
