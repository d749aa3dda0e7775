import numpy as np

from longboot.numerics import Floats
from longboot.sample import Sample
from longboot.statistics.partial_sums import PartialSumStatistic


class RescaledVariance(PartialSumStatistic):
    """The rescaled variance, or V/S, test of short memory around a constant mean.

    The statistic is sum (S_k - mean S)^2 / (n s)^2, with the partial sums S and the long-run
    variance s^2 of `kpss`. Large values reject. In the limit, pi times its square root has
    Kolmogorov's law. Level shifts make it large, as long memory does.

    Giraitis, Kokoszka, Leipus and Teyssiere (2003).
    """

    kind = "rescaled_variance"

    def compute(self, sample: Sample) -> Floats:
        return self.bridge(sample).var(axis=1)

    def p_value(self, sample: Sample) -> Floats:
        from scipy.special import kolmogorov

        return kolmogorov(np.pi * np.sqrt(self(sample)))
