from typing import Annotated

from pydantic import Field, StrictBool

from longboot.estimators.contaminated import ContaminatedWhittle
from longboot.numerics.contaminated_whittle import ContaminatedSpectrum


class HouPerron(ContaminatedWhittle):
    """The modified local Whittle estimator of d, which allows for level shifts and trends.

    It finds the global minimum of log mean(I_j / g_j) + mean(log g_j) over j = 1..m, where I is the
    periodogram, g_j = w_j^(-2d) + theta w_j^(-2) / n, and 0 <= theta <= 10,000. With `noise`, g has
    a free constant too. Short memory biases it heavily at the default m; use n^0.6 then.

    The standard error is from Fisher's information at the fitted spectrum, with theta unknown. The
    limit 1 / sqrt(4m) is not offered, as it is far too small when the level does shift.

    It is for stationary series: at d = 1 the signal has the spectrum of shifts. With `noise` it
    needs d > 0, since at d = 0 the signal has that of the noise. Tests of either are refused.

    Hou and Perron (2014).
    """

    kind = "hou_perron"
    noise: Annotated[StrictBool, Field(description="whether to allow for added white noise")] = (
        False
    )

    def spectrum(self, n: int) -> ContaminatedSpectrum:
        return ContaminatedSpectrum(n, self.m, shifts=True, noise=self.noise)

    def is_unidentified_at(self, value: float) -> bool:
        return value == 1 or (self.noise and value == 0)

    def valid_d(self) -> tuple[float, float]:
        return (0.01 if self.noise else -0.5), 0.5
