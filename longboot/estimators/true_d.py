import numpy as np

from longboot.estimators.base import MemoryEstimator
from longboot.numerics import Floats
from longboot.sample import Sample


class TrueD(MemoryEstimator):
    """The DGP's own d: a prefilter or a pilot that shows what estimating d costs.

    It is a comparator for simulations, at any d, and cannot be used on real data.
    """

    kind = "true_d"
    view = "periodogram"
    needs_truth = True

    def estimate(self, sample: Sample) -> Floats:
        if sample.truth is None:
            raise ValueError(
                "true_d needs a simulated series; use an estimator such as local_whittle"
            )
        return np.full(sample.count, sample.truth.d)
