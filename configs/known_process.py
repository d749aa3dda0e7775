"""The yardstick for the widths of intervals for the mean and the trend."""

import math
from statistics import NormalDist

import numpy as np

from longboot.detrending import centred_time
from longboot.inference.base import Evidence
from longboot.inference.intervals import Interval
from longboot.inference.least_squares import LeastSquaresInference
from longboot.inference.scoring import Record
from longboot.numerics.arfima_errors import ArfimaErrors
from longboot.numerics.models import ArfimaModel


class KnownProcess(LeastSquaresInference, Interval):
    """The interval for the mean or the trend that knows the true ARFIMA process and its scale.

    It is the least squares estimate plus or minus a normal quantile times its exact standard
    deviation, for a process with `start: stationary`. The interval is unbounded from d = 1/2 for
    the mean, and from d = 3/2 for the trend. It is a comparator for the widths of other intervals,
    and cannot be used on real data.
    """

    kind = "known_process"
    needs_truth = True
    reports = (*Interval.reports, "median_width")  # type: ignore[assignment]

    def infer(self, evidence: Evidence) -> Record:
        truth, n = evidence.sample.truth, evidence.sample.n
        if not isinstance(truth, ArfimaModel):
            raise ValueError(f"{self.kind} needs a simulated ARFIMA series")
        regressor = centred_time(n) if evidence.estimator.target.measures_trend else np.ones(n)
        errors = ArfimaErrors(
            np.array([truth.d], float), np.array([truth.ar]), np.array([truth.ma])
        )
        variance = errors.linear_variance(regressor / (regressor @ regressor))[0]
        se = np.full(evidence.sample.count, truth.sigma * math.sqrt(variance))
        half_width = -NormalDist().inv_cdf(self.tail) * se
        estimate = self._least_squares_estimate(evidence)
        return {"lower": estimate - half_width, "upper": estimate + half_width, "se": se}
