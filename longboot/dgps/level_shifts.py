from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.components.settings import Number, format_setting
from longboot.dgps.arfima import Arfima
from longboot.numerics import Floats
from longboot.numerics.models import ArfimaModel


class LevelShifts(Arfima):
    """ARFIMA noise, white by default, around a level whose random shifts mimic long memory.

    The series is y_t = x_t + b_1 s_1 + ... + b_t s_t, where x is the `arfima` series with the same
    settings. Each b_t is 1 with probability shifts / n and otherwise 0, and each s_t is normal with
    mean 0 and standard deviation size * sigma. All are independent. The level adds about shifts
    (size sigma)^2 / (pi n lambda^2) to the mean periodogram at a low Fourier frequency lambda, and
    so pulls estimates of d towards 1.

    The shifts count as contamination. For any d, the true d, mean, slope, autocorrelations and
    impulse responses are those of x. With `shifts: 0` or `size: 0` the level is constant.

    Diebold and Inoue (2001); Perron and Qu (2010).
    """

    kind = "level_shifts"
    shifts: Annotated[
        Number, Field(ge=0, description="the expected number of shifts in a series")
    ] = 5
    size: Annotated[
        Number, Field(ge=0, le=1e6, description="a shift's standard deviation, over sigma")
    ] = 1

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.shifts > n:
            yield (
                "shifts",
                f"{format_setting(self.shifts)} shifts do not fit n={n}; use at most {n}",
            )
        yield from super().check(n)

    def truth(self) -> ArfimaModel:
        return replace(super().truth(), has_shifts=self.shifts > 0 and self.size > 0)

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        series, steps = super().draw(n, count, rng), np.zeros((count, n))
        shifted = rng.random((count, n)) < self.shifts / n
        steps[shifted] = rng.normal(0, self.size * self.sigma, np.count_nonzero(shifted))
        return series + steps.cumsum(axis=1)
