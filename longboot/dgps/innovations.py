"""Distributions for the shocks of a DGP. Each has mean 0 and variance 1."""

import math
from abc import abstractmethod
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field, field_validator

from longboot.components.base import Component
from longboot.components.settings import Number
from longboot.numerics import Floats


class Innovations(Component):
    slot: ClassVar[str] = "innovations"

    @abstractmethod
    def draw(self, count: int, length: int, rng: np.random.Generator) -> Floats:
        """`count` rows of uncorrelated shocks."""


class Gaussian(Innovations):
    """Standard normal shocks."""

    kind = "gaussian"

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

    A skewness of 2 is the exponential distribution, and sqrt(8 / k) is chi-squared with k degrees of
    freedom. The excess kurtosis is 1.5 skewness^2.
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
