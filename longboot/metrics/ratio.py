import math
from collections.abc import Sequence

from longboot.metrics.base import AgainstBaseline, CellRecords
from longboot.numerics.measures import Measure


class Ratio(AgainstBaseline):
    """A cell's metric over its baseline's."""

    kind = "ratio"

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> Measure:
        top, bottom = (cell.measures[of] for cell in inputs)
        denominator = bottom.value or math.nan
        ratio = top.value / denominator
        influence = (top.influence - ratio * bottom.influence) / denominator
        return Measure(ratio, influence, min(top.replications, bottom.replications))
