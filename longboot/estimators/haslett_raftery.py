import functools
from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.components.settings import Number, SizeOf
from longboot.estimators.parametric import ParametricEstimator
from longboot.numerics import Floats, haslett_raftery
from longboot.numerics.arfima_fit import Likelihood
from longboot.sample import Sample

StationaryBound = Annotated[Number, Field(ge=-0.99, le=0.4999)]


class HaslettRaftery(ParametricEstimator):
    """Haslett and Raftery's approximate maximum likelihood for an ARFIMA(p, d, q) model.

    It minimises n log(sum f_t^2 / v_t) + sum log v_t, where f_t is the error of a fractional-noise forecast
    and v_t its variance. The first `lags` forecasts are exact; later ones use that many lags and the mean
    of all earlier values. The series' mean is estimated with d. An ARMA part is fitted to the standardised
    errors by least squares. It is valid for -1/2 < d < 1/2, and the estimate stays below 1/2 whether or
    not the series is stationary.

    Haslett and Raftery (1989), section 4.3.
    """

    kind = "haslett_raftery"
    lower: Annotated[StationaryBound, Field(description="the least d searched")] = -0.5
    upper: Annotated[StationaryBound, Field(description="the greatest d searched")] = 0.4999
    lags: Annotated[int, SizeOf(1, lambda n: 10**7), Field(description="the lags that a forecast uses")] = 100

    def first_guess(self, sample: Sample) -> Floats:
        """Newton's method would crawl away from the likelihood's pole at 1/2."""
        return np.minimum(super().first_guess(sample), 0.5 - 1 / (sample.n + 10) ** 0.7)

    def likelihood(self, sample: Sample, level: Floats) -> Likelihood:
        x = np.ascontiguousarray(sample.centred / np.sqrt(level)[:, None])
        return functools.partial(haslett_raftery.likelihood, x, self.lags)

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 0.5
