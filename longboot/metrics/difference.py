from collections.abc import Sequence

from longboot.metrics.base import AgainstBaseline, CellRecords
from longboot.numerics import measures
from longboot.numerics.measures import Measure


class Difference(AgainstBaseline):
    """A cell's metric less its baseline's.

    The two see the same series, so the MCSE is that of the paired replications, and is often far
    below either cell's own. A difference of more than about two MCSEs is unlikely to be chance.
    """

    kind = "difference"

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> Measure:
        return measures.difference(*(cell.measures[of] for cell in inputs))
