import numpy as np

from longboot.numerics import Floats
from longboot.numerics.bridge_laws import range_tails
from longboot.sample import Sample
from longboot.statistics.partial_sums import PartialSumStatistic


class RescaledRange(PartialSumStatistic):
    """Lo's modified rescaled range, a two-sided test of short memory around a constant mean.

    The statistic is (max S - min S) / (s sqrt(n)), with the partial sums S and the long-run
    variance s^2 of `kpss`. Its limit is the range of a Brownian bridge. Long memory and level
    shifts make it large, and antipersistence makes it small. With `lags: 0` it is the classical
    rescaled range over sqrt(n). Lo's own choice is `lags: andrews`, which takes (3n/2)^(1/3)
    |2r / (1 - r^2)|^(2/3) lags for a series whose first autocorrelation is r.

    Lo (1991).
    """

    kind = "rescaled_range"
    tail = "both"

    def compute(self, sample: Sample) -> Floats:
        return np.ptp(self.bridge(sample), axis=1)

    def p_value(self, sample: Sample) -> Floats:
        return 2 * np.minimum(*range_tails(self(sample)))
