import numpy as np

from longboot.numerics import Floats
from longboot.numerics.bridge_laws import cramer_von_mises_tails
from longboot.sample import Sample
from longboot.statistics.partial_sums import PartialSumStatistic


class Kpss(PartialSumStatistic):
    """The KPSS test of short memory around a constant mean.

    The statistic is sum S_k^2 / (n s)^2, where S are the partial sums of the demeaned series and
    s^2 is its long-run variance with Bartlett's weights. Large values reject, by the Cramer-von
    Mises law. Long memory, a unit root, level shifts and a trend all make it large, so it does not
    tell them apart. Too few lags over-reject under autocorrelation, and too many lose power.

    Kwiatkowski, Phillips, Schmidt and Shin (1992).
    """

    kind = "kpss"

    def compute(self, sample: Sample) -> Floats:
        bridge = self.bridge(sample)
        return np.einsum("ij,ij->i", bridge, bridge) / sample.n

    def p_value(self, sample: Sample) -> Floats:
        return cramer_von_mises_tails(self(sample))[1]
