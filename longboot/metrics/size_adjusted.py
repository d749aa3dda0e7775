from collections.abc import Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.method import Method
from longboot.metrics.base import CellRecords, Metric
from longboot.numerics import measures
from longboot.numerics.measures import Measure


class SizeAdjusted(Metric):
    """A test's power at the cut-off for p-values that gives it exactly the size alpha.

    The cut-off comes from the design where the null hypothesis holds and only one setting of the
    DGP differs; of several, the nearest is taken. That design must be in the study. Tied p-values
    are rejected in part. The MCSE allows for the error in the cut-off.

    Davidson and MacKinnon (1998); Lloyd (2005).
    """

    kind = "size_adjusted"
    needs_null = True
    of: Annotated[Literal["rejection"], Field(description="the metric that it starts from")] = (
        "rejection"
    )

    def inputs(self, method: Method) -> list[Method]:
        return [method] if method.gives_p_values else []

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> Measure:
        cell, null = inputs
        own, under_null = (each.record.get("p_value", np.full(1, np.nan)) for each in inputs)
        alpha = float(cell.labels["inference_alpha"])
        return measures.share_beyond(-own, -under_null, alpha, paired=cell is null)
