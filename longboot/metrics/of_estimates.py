"""Metrics that any cell with estimates can give, and reports only if a config lists them."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field, field_validator

from longboot.inference.scoring import ON_REQUEST
from longboot.metrics.base import CellRecords, Metric
from longboot.numerics.measures import Measure


class OfEstimates(Metric):
    """A metric that joins the own metrics of each cell that reports a bias."""

    of: Annotated[Literal["bias"], Field(description="it joins each cell that has this")] = "bias"
    name: Annotated[Literal[None], Field(description="its rows have the kind's name")] = None

    @field_validator("name", mode="before")
    @classmethod
    def _unnamed(cls, name: object) -> None:
        if name is not None:
            raise ValueError(f"{cls.kind} cannot be renamed; remove the name")

    def full_name(self) -> str:
        return self.kind

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> Measure:
        return ON_REQUEST[cls.kind](inputs[0].record)


class Mse(OfEstimates):
    """The mean squared error of the estimates, which is the square of `rmse`."""

    kind = "mse"


class Variance(OfEstimates):
    """The variance of R estimates, with divisor R - 1, which is the square of `sd`.

    Its MCSE uses their fourth moment, and so does not assume that they are normal.
    """

    kind = "variance"


class MeanEstimate(OfEstimates):
    """The mean of the estimates. It needs no true value."""

    kind = "mean_estimate"


class MedianBias(OfEstimates):
    """The median of the estimates, less the true value.

    Its MCSE is that of the share below the median, over the estimates' density there.
    """

    kind = "median_bias"
