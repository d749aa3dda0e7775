"""A function of a series as an estimator."""

from typing import ClassVar

import numpy as np

from longboot.estimators import Estimator, MemoryEstimator
from longboot.numerics import Floats
from longboot.plugin.adapters.base import FunctionComponent
from longboot.sample import Sample


class FunctionEstimator(FunctionComponent, Estimator):
    """An estimator made by `longboot.plugin.estimator`."""

    gives_se: ClassVar[bool]
    range_of_d: ClassVar[tuple[float, float]]

    def estimate(self, sample: Sample) -> Floats:
        return self._results(sample)[0]

    def standard_error(self, sample: Sample) -> Floats:
        return self._results(sample)[1]

    def has_standard_error(self) -> bool:
        return self.gives_se

    def valid_d(self) -> tuple[float, float]:
        return self.range_of_d

    def _results(self, sample: Sample) -> Floats:
        """Return a row of estimates and, if the function gives them, a row of standard errors.

        The function is called once for both, on a copy of the series that it may write to.
        """
        pair = (2,) if self.gives_se else ()

        def compute() -> Floats:
            if self.batched:
                results = self._call((*pair, sample.count), sample.values.copy())
                return results.reshape(-1, sample.count)
            by_series = np.array([self._call(pair, x.copy()) for x in sample.values])
            return by_series.reshape(sample.count, -1).T

        return sample.once((self, "results"), compute)


class FunctionMemoryEstimator(FunctionEstimator, MemoryEstimator):
    """A function that estimates d, and so can also be a bootstrap's prefilter or pilot."""
