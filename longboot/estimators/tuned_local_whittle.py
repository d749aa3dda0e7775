import functools
import math
from collections.abc import Callable, Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from longboot.components.base import digest
from longboot.components.settings import Bandwidth, SizeOf, default
from longboot.estimators.base import SearchingEstimator
from longboot.estimators.local_whittle import LocalWhittle, centred_logs
from longboot.numerics import Floats, Ints
from longboot.numerics.draws import generator
from longboot.numerics.local_whittle import minimise_local_whittle
from longboot.sample import Sample

_CANDIDATES = 24
_MAX_ROUNDS = 10
_LEAST_GAIN = 0.01
_PRECISION = 1e-6


class TunedLocalWhittle(SearchingEstimator):
    """Local Whittle at the bandwidth that minimises the local bootstrap's mean squared error.

    First d is estimated at `first_m`. The ordinates are then flattened to v_j = I_j j^(2d), and
    resampled as I*_j = v_l / j^(2d), where l = max(|j + s|, 1), s is uniform on -k..k, and l is
    reflected at n/2. The m with the least mean of (d* - d)^2 gives the next estimate of d. This is
    repeated, at most 10 times, until that least error falls by under 1%, and then the previous m is
    kept.

    The papers try every m and choose k by eye. Here up to 24 values of m are tried, evenly spaced
    in log m, and the default `max_m` bounds the cost.

    The draws come from a fixed stream, so an estimate depends on the series alone. A series' m is
    kept for its resamples, and the standard error is the Hessian's at that m, so neither allows for
    the choice of m. It is meant for -1/2 < d < 1.

    Arteche and Orbe (2016, 2017).
    """

    kind = "tuned_local_whittle"
    view = "periodogram"
    k: Annotated[
        int, SizeOf(1, lambda n: (n - 1) // 2), Field(description="neighbours on each side")
    ] = default("min(n^0.5, (n-1)/2, 256)")
    first_m: Annotated[Bandwidth, Field(description="the bandwidth of the first estimate")] = (
        default("min(n^0.6, n/2, 1024)")
    )
    min_m: Annotated[Bandwidth, Field(description="the least bandwidth tried")] = default(
        "min(6, 1 + n/4)"
    )
    max_m: Annotated[Bandwidth, Field(description="the greatest bandwidth tried")] = default(
        "min(n/2, 4096)"
    )
    draws: Annotated[
        int, SizeOf(2, lambda n: 10**4), Field(description="resamples at each bandwidth")
    ] = 200

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        yield from super().check(n)
        if self.min_m >= self.max_m:
            yield (
                "min_m",
                f"{self.min_m} to {self.max_m} leaves no choice of m; put min_m below max_m",
            )

    def estimate(self, sample: Sample) -> Floats:
        return self._by_bandwidth(sample, lambda fixed: fixed.estimate(sample))

    def standard_error(self, sample: Sample) -> Floats:
        return self._by_bandwidth(sample, lambda fixed: fixed.standard_error(sample))

    def frozen(self, series: Sample) -> Any:
        return self._at_bandwidth(int(self.bandwidths(series)[0]))

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 1.0

    def reach(self) -> int:
        return self.max_m

    def bandwidths(self, sample: Sample) -> Floats:
        """Return the m that is chosen for each series, with shape (count,)."""

        def compute(whole: Sample) -> Floats:
            power = whole.periodogram(min(max(self.max_m + self.k, self.first_m), whole.n // 2))
            return np.array([self._choose_bandwidth(row, whole.n) for row in power], float)

        return np.nan_to_num(sample.by_series((self, "m"), compute), nan=self.first_m)

    @property
    def candidates(self) -> Ints:
        """The bandwidths that are tried, in rising order."""
        return np.unique(np.rint(np.geomspace(self.min_m, self.max_m, _CANDIDATES)).astype(int))

    def squared_errors(self, power: Floats, d: float, n: int) -> Floats:
        """Return the bootstrap's mean squared error at each candidate, for one series' ordinates.

        Flattening lowers local Whittle's estimate by exactly d, so the estimate from the resampled
        v is d* - d.
        """
        flattened = power * np.arange(1.0, power.size + 1) ** (2 * d)
        drawn = flattened[_neighbours(n, self.max_m, self.k, self.draws)]
        errors = [_estimates(drawn[:m].T, self.lower - d, self.upper - d) for m in self.candidates]
        return np.mean(np.square(errors), axis=1)

    def _choose_bandwidth(self, power: Floats, n: int) -> int:
        m, least = self.first_m, math.inf
        for _ in range(_MAX_ROUNDS):
            errors = self.squared_errors(
                power, _estimates(power[None, :m], self.lower, self.upper)[0], n
            )
            if not errors.min() < (1 - _LEAST_GAIN) * least:
                break
            m, least = int(self.candidates[errors.argmin()]), errors.min()
        return m

    def _at_bandwidth(self, m: int) -> LocalWhittle:
        return LocalWhittle.model_construct(m=m, lower=self.lower, upper=self.upper)

    def _by_bandwidth(self, sample: Sample, compute: Callable[[LocalWhittle], Floats]) -> Floats:
        used, places = np.unique(self.bandwidths(sample), return_inverse=True)
        return np.stack([compute(self._at_bandwidth(int(m))) for m in used])[
            places, np.arange(sample.count)
        ]


def _estimates(power: Floats, lower: float, upper: float) -> Floats:
    return minimise_local_whittle(power, centred_logs(power.shape[1]), lower, upper, _PRECISION)


@functools.lru_cache(maxsize=4)
def _neighbours(n: int, m: int, k: int, draws: int) -> Ints:
    """Return the index, from 0, of the ordinate that replaces each of the first m in each draw.

    The shape is (m, draws).
    """
    rng = generator(int(digest("bandwidth of local Whittle"), 16))
    picked = np.abs(np.arange(1, m + 1)[:, None] + rng.integers(-k, k + 1, (m, draws)))
    return np.maximum(np.minimum(picked, n - picked), 1) - 1
