import math
from collections.abc import Sequence

from longboot.metrics.base import AgainstBaseline, CellRecords
from longboot.numerics.measures import Measure


class Ratio(AgainstBaseline):
    """A cell's metric divided by its baseline's.

    The two see the same series, and the MCSE comes from the paired replications by the delta
    method. The ratio has no value if the baseline's metric is 0.
    """

    kind = "ratio"

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> Measure:
        top, bottom = (cell.measures[of] for cell in inputs)
        denominator = bottom.value or math.nan
        ratio = top.value / denominator
        influence = (top.influence - ratio * bottom.influence) / denominator
        return Measure(ratio, influence, min(top.replications, bottom.replications))
