from dataclasses import asdict, dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from longboot.components.settings import Number
from longboot.dgps.arfima import Arfima
from longboot.numerics import Floats
from longboot.numerics.models import ArfimaModel


@dataclass(frozen=True, kw_only=True)
class SeasonalModel(ArfimaModel):
    """The true model of ARFIMA noise around a cosine, whose highest value is `peak`."""

    peak: float
    period: float

    def cycle(self, n: int) -> Floats:
        """Return the cosine at t = 1..n."""
        return self.peak * np.cos(2 * np.pi * np.arange(1, n + 1) / self.period)

    def average_level(self, n: int) -> float:
        if n % self.period == 0:
            return super().average_level(n)  # The sum of whole cycles would be rounding noise.
        return super().average_level(n) + float(self.cycle(n).mean())


class Seasonal(Arfima):
    """ARFIMA noise, white by default, around a fixed seasonal cycle.

    The series is y_t = x_t + amplitude * sigma * cos(2 pi t / period), where x is the `arfima`
    series with the same settings. The period need not be whole. With `amplitude: 0` there is no
    season.

    The true mean is the average of E y_t over t = 1..n, which the sample mean estimates. So it
    includes what an unfinished last cycle adds. The true d, slope, autocorrelations and impulse
    responses are those of x, and for them the season counts as contamination.
    """

    kind = "seasonal"
    period: Annotated[Number, Field(ge=2, description="the observations in one cycle")] = 12
    amplitude: Annotated[
        Number, Field(ge=0, le=1e6, description="the cycle's highest value, over sigma")
    ] = 1

    def truth(self) -> SeasonalModel:
        noise: dict[str, Any] = asdict(super().truth()) | {"has_season": self.amplitude > 0}
        return SeasonalModel(**noise, peak=self.amplitude * self.sigma, period=self.period)

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        return super().draw(n, count, rng) + self.truth().cycle(n)
