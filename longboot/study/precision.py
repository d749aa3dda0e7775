"""Running each cell until its MCSE reaches a target.

A cell grows in stages. Each stage's number of replications is fixed by the records of the stage
before it, and by nothing else. So workers, interruptions and records left by other runs do not
change where a cell stops.
"""

import dataclasses
import math
from collections import Counter
from collections.abc import Callable, Mapping

from longboot.inference.scoring import PROPORTIONS
from longboot.metrics import CellRecords
from longboot.study.plan import Cell, DesignPlan
from longboot.study.records import Records

_FIRST_STAGE = 200
"""The replications that every cell starts with."""
_LEAST_GROWTH, _MOST_GROWTH = 1.1, 8
"""The bounds on the factor by which a cell grows from one stage to the next."""


def first_stage(capped: DesignPlan) -> DesignPlan:
    """Return the first stage of a design, given its plan with the config's replications."""
    return resized(capped, [min(_FIRST_STAGE, cell.replications) for cell in capped.cells])


def next_stage(
    design: DesignPlan,
    capped: DesignPlan,
    records_of: Callable[[Cell], Records],
    targets: Mapping[str, float],
) -> DesignPlan:
    """Return the next stage of a design, or the same object if no cell needs to grow.

    A cell with no target keeps up with the longest cell that has one.

    Parameters
    ----------
    design : DesignPlan
        The stage whose records have just been computed.
    capped : DesignPlan
        The design with the config's replications, which no cell exceeds.
    records_of : callable
        Gives the records of one of the cells of `design`.
    targets : mapping
        The MCSE to reach, by metric.
    """
    wanted: dict[Cell, int] = {}
    for cell, cap in zip(design.cells, capped.cells, strict=True):
        ratio = shortfall(records_of(cell).for_cell(cell), targets)
        if ratio is not None:
            wanted[cap] = min(_grown(cell.replications, ratio), cap.replications)
    longest = max(wanted.values(), default=math.inf)
    counts = [wanted.get(cap, int(min(longest, cap.replications))) for cap in capped.cells]
    counts = _with_their_estimators(capped.cells, counts)
    if counts == [cell.replications for cell in design.cells]:
        return design
    return resized(capped, counts)


def shortfall(records: CellRecords, targets: Mapping[str, float]) -> float | None:
    """Return a cell's largest ratio of an MCSE to its target, or None if no target applies."""
    ratios = []
    for name in targets.keys() & records.measures.keys():
        measure = records.measures[name]
        mcse, count = measure.mcse, measure.replications
        if name in PROPORTIONS and count:
            # A share that is still 0 or 1 has an MCSE of 0, but is not exact. So it is judged as
            # if two more replications had gone each way.
            share = (measure.value * count + 2) / (count + 4)
            mcse = max(mcse, math.sqrt(share * (1 - share) / (count + 4)))
        ratios.append(0.0 if math.isnan(mcse) else mcse / targets[name])
    return max(ratios, default=None)


def _grown(replications: int, ratio: float) -> int:
    """Return the replications for the next stage, as an MCSE falls with their square root."""
    if ratio <= 1:
        return replications
    needed = min(ratio, _MOST_GROWTH) ** 2  # The bound keeps a huge ratio from overflowing.
    growth = min(max(needed, _LEAST_GROWTH), _MOST_GROWTH)
    return math.ceil(replications * growth)


def _with_their_estimators(cells: list[Cell], counts: list[int]) -> list[int]:
    """Raise the count of each estimator's own cell to the largest count of its inferences."""
    most: Counter[str] = Counter()
    for cell, count in zip(cells, counts, strict=True):
        most[cell.estimator] = max(most[cell.estimator], count)
    return [
        min(max(count, most[cell.method]), cell.replications)
        for cell, count in zip(cells, counts, strict=True)
    ]


def resized(capped: DesignPlan, counts: list[int]) -> DesignPlan:
    """Return a design with these replications. A derived row takes those its cells all have."""
    count_of = dict(zip(capped.cells, counts, strict=True))
    cells = [dataclasses.replace(cell, replications=count) for cell, count in count_of.items()]
    derived = []
    for row in capped.derived:
        common = min(count_of[cell] for cell in row.inputs)
        inputs = tuple(dataclasses.replace(cell, replications=common) for cell in row.inputs)
        derived.append(dataclasses.replace(row, inputs=inputs))
    return DesignPlan(capped.id, capped.labels, cells, derived)
