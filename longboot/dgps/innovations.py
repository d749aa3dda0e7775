"""Distributions for the shocks of a DGP. Each has mean 0 and variance 1."""

import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field, field_validator

from longboot.components.base import Component
from longboot.components.settings import Number
from longboot.numerics import Floats
from longboot.numerics.garch import MAX_PERSISTENCE, garch_shocks


class Innovations(Component):
    """The base of the distributions of shocks."""

    slot: ClassVar[str] = "innovations"
    is_gaussian: ClassVar[bool] = False
    """Whether the shocks are independent and normal, so that circulant embedding can serve."""

    @abstractmethod
    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        """Draw uncorrelated shocks with mean 0 and variance 1, with shape (count, length)."""


class Gaussian(Innovations):
    """Standard normal shocks."""

    kind = "gaussian"
    is_gaussian = True

    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        return rng.standard_normal((count, length))


class StudentT(Innovations):
    """Student t shocks, scaled to unit variance.

    Their excess kurtosis is 6 / (df - 4), and infinite for df <= 4.
    """

    kind = "student_t"
    df: Annotated[Number, Field(gt=2, description="degrees of freedom")] = 5

    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        return rng.standard_t(self.df, (count, length)) * math.sqrt(1 - 2 / self.df)


class Skewed(Innovations):
    """Standardised gamma shocks with a given skewness.

    A skewness of 2 is the exponential distribution, and sqrt(8 / k) is chi-squared with k degrees
    of freedom. The excess kurtosis is 1.5 skewness^2.
    """

    kind = "skewed"
    skewness: Annotated[Number, Field(ge=-20, le=20, description="the third moment")] = 2

    @field_validator("skewness")
    @classmethod
    def _not_symmetric(cls, skewness: float) -> float:
        if abs(skewness) < 1e-3:
            raise ValueError("shocks without skewness are normal; use innovations: gaussian")
        return skewness

    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        shape = 4 / self.skewness**2
        return (rng.standard_gamma(shape, (count, length)) - shape) * (self.skewness / 2)


class Garch(Innovations):
    """GARCH(1, 1) shocks: uncorrelated, but with spells of high and low variance.

    e_t = sqrt(h_t) z_t with standard normal z, and h_t = 1 - alpha - beta + alpha e_(t-1)^2 + beta
    h_(t-1). The variance is 1, which needs alpha + beta < 1. The start is stationary: a burn-in
    runs until the weight of its first variance is 1e-6. With k = 1 - (alpha + beta)^2 - 2 alpha^2,
    the excess kurtosis is 6 alpha^2 / k, and infinite for k <= 0.

    Bollerslev (1986).
    """

    kind = "garch"
    alpha: Annotated[Number, Field(gt=0, description="the weight of the last squared shock")] = 0.1
    beta: Annotated[
        Number, Field(ge=0, description="the weight of the last variance; 0 gives ARCH(1)")
    ] = 0.8

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if (total := self.alpha + self.beta) > MAX_PERSISTENCE + 1e-12:
            fault = (
                "leaves the shocks no finite variance"
                if total > 1 - 1e-12
                else "needs too long a burn-in"
            )
            key = "alpha" if self.alpha > self.beta else "beta"
            yield (
                key,
                f"alpha + beta is {total:.12g}, which {fault}; "
                f"keep the sum at most {MAX_PERSISTENCE}",
            )

    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        return garch_shocks(float(self.alpha), float(self.beta), count, length, rng)
