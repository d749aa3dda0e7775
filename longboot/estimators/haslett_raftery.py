from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.components.settings import SizeOf
from longboot.estimators.parametric import StationaryEstimator
from longboot.numerics import Floats, haslett_raftery
from longboot.numerics.arfima_fit import Likelihood
from longboot.sample import Sample


class HaslettRaftery(StationaryEstimator):
    """Haslett and Raftery's approximate maximum likelihood for an ARFIMA(p, d, q) model.

    It minimises n log(sum f_t^2 / v_t) + sum log v_t, where f_t is the error of a fractional-noise
    forecast and v_t its variance. The first `lags` forecasts are exact; later ones use that many
    lags and the mean of all earlier values. The series' mean is estimated with d. An ARMA part is
    fitted to the standardised errors by least squares. It is valid for -1/2 < d < 1/2, and the
    estimate stays below 1/2 whether or not the series is stationary.

    With an ARMA part the likelihood may have several peaks, which are treated as in `whittle`.

    Haslett and Raftery (1989), section 4.3.
    """

    kind = "haslett_raftery"
    lags: Annotated[
        int, SizeOf(1, lambda n: 10**7), Field(description="the lags that a forecast uses")
    ] = 100

    def likelihood(self, sample: Sample, level: Floats) -> Likelihood:
        x = np.ascontiguousarray(sample.centred / np.sqrt(level)[:, None])
        return haslett_raftery.likelihood(x, self.lags, self.lower, self.upper, sample.precision)
