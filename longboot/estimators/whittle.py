from typing import Annotated

from pydantic import Field

from longboot.estimators.parametric import ParametricEstimator
from longboot.numerics import Floats, whittle_likelihood
from longboot.numerics.arfima_fit import Likelihood
from longboot.numerics.local_whittle import minimise_local_whittle
from longboot.sample import Sample


class Whittle(ParametricEstimator):
    """Whittle's frequency-domain likelihood for an ARFIMA(p, d, q) model.

    It minimises log mean(I_j / g_j) + mean(log g_j) over j = 1..floor((n - 1) / 2), where I is the
    periodogram and g is the model's spectral shape. The second term, the log determinant, tends to
    zero and is often dropped, which adds a negative bias. Frequency zero is left out, so the
    estimate does not depend on the mean. It is consistent for -1/2 < d < 1, and asymptotically
    normal for d < 3/4.

    With an ARMA part the likelihood may have several peaks. The highest is taken, except that one
    with d outside -1/2 to 1 must lower the deviance by `peak_penalty`: such a peak is usually the
    twin of another, with a root near 1 in place of a unit of d. On a single series, a warning names
    any rival peak whose deviance is lower, or less than 3.84 higher.

    Fox and Taqqu (1986); Velasco and Robinson (2000) for d >= 1/2.
    """

    kind = "whittle"
    view = "periodogram"
    log_determinant: Annotated[bool, Field(description="whether to keep the term mean(log g)")] = (
        True
    )

    def estimate(self, sample: Sample) -> Floats:
        return super().estimate(sample) if self.has_arma else self.starting_d(sample)

    def starting_d(self, sample: Sample) -> Floats:
        if self.log_determinant:
            return super().starting_d(sample)
        gains = whittle_likelihood.log_gains(sample.n)
        return minimise_local_whittle(
            sample.periodogram(gains.size), gains, self.lower, self.upper, sample.precision
        )

    def likelihood(self, sample: Sample, level: Floats) -> Likelihood:
        power = sample.periodogram((sample.n - 1) // 2)
        order = max(self.greatest_orders)
        return whittle_likelihood.likelihood(power, level, sample.n, order, self.log_determinant)

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 1.0
