import functools
from typing import Annotated, Any, Self

from pydantic import Field

from longboot.components.settings import SizeOf
from longboot.estimators.autoregressive import Autoregressive
from longboot.estimators.base import Estimator
from longboot.numerics import Floats
from longboot.numerics.autoregression import impulse_responses
from longboot.sample import Sample
from longboot.targets import IRF


class Irf(Autoregressive, Estimator):
    """The impulse response at a lag, from a fitted autoregression.

    It is the coefficient of L^lag in 1 / (1 - a_1 L - ... - a_p L^p), so the response at lag 0 is
    1. The fit is to the series less its mean. An order that AIC chooses on a series is kept for
    that series' resamples. It is consistent for -1/2 < d < 1/2 if p grows with n.

    Baillie and Kapetanios (2013); Poskitt (2007) for the autoregressive approximation.
    """

    kind = "irf"
    target = IRF
    lag: Annotated[int, SizeOf(1, lambda n: n - 1), Field(description="the lag")] = 1

    def estimate(self, sample: Sample) -> Floats:
        responses = sample.leading(
            ("irf", self.fit_key),
            self.lag + 1,
            lambda size: impulse_responses(self.coefficients(sample), size - 1),
        )
        return responses[:, self.lag]

    def frozen(self, series: Sample) -> Self:
        return _at_order(self, int(self.aic_orders(series)[0])) if self.order == "aic" else self

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 0.5

    def underlying_autoregression(self) -> Self:
        return self

    def reach(self) -> int:
        return self.lag


@functools.lru_cache(maxsize=4096)
def _at_order(estimator: Irf, order: int) -> Any:
    """Return a copy of the estimator with a fixed order in place of AIC's choice."""
    return estimator.replace(order=order, max_order=None, aic_mean=None)
