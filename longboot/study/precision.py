"""Running each cell until its MCSE reaches a target.

A cell is looked at only when it has a number of replications that earlier looks have fixed, and what is decided
rests on those records alone. So workers, interruptions and records left by other runs change nothing.
"""

import dataclasses
import math
from collections import Counter
from collections.abc import Callable, Mapping

from longboot.inference.scoring import PROPORTIONS
from longboot.metrics import CellRecords
from longboot.study.plan import Cell, DesignPlan
from longboot.study.records import Records

FIRST_LOOK = 200
_LEAST_GROWTH, _MOST_GROWTH = 1.1, 8


def first_look(capped: DesignPlan) -> DesignPlan:
    """`capped` has the config's replications, which no cell exceeds."""
    return _resized(capped, [min(FIRST_LOOK, cell.replications) for cell in capped.cells])


def next_look(
    design: DesignPlan,
    capped: DesignPlan,
    outcome_of: Callable[[Cell], Records],
    targets: Mapping[str, float],
) -> DesignPlan:
    """The design itself, if no cell needs more. A cell with no target keeps up with the longest that has one."""
    ratios = [shortfall(outcome_of(cell).for_cell(cell), targets) for cell in design.cells]
    wanted = [
        _grown(cell.replications, ratio) for cell, ratio in zip(design.cells, ratios, strict=True)
    ]
    wanted = [min(count, cap.replications) for count, cap in zip(wanted, capped.cells, strict=True)]
    longest = max((count for count in wanted if count), default=math.inf)
    counts = [
        count or int(min(longest, cap.replications))
        for count, cap in zip(wanted, capped.cells, strict=True)
    ]
    counts = _with_their_estimators(capped.cells, counts)
    return (
        design
        if counts == [cell.replications for cell in design.cells]
        else _resized(capped, counts)
    )


def shortfall(results: CellRecords, targets: Mapping[str, float]) -> float | None:
    """The largest MCSE over its target, or None if the cell has no metric with a target."""
    ratios = []
    for name in targets.keys() & results.measures.keys():
        measure = results.measures[name]
        mcse, count = measure.mcse, measure.replications
        if (
            name in PROPORTIONS and count
        ):  # a share that is still 0 or 1 has an MCSE of 0, but is not exact
            share = (measure.value * count + 2) / (count + 4)
            mcse = max(mcse, math.sqrt(share * (1 - share) / (count + 4)))
        ratios.append(0.0 if math.isnan(mcse) else mcse / targets[name])
    return max(ratios, default=None)


def _grown(replications: int, ratio: float | None) -> int:
    if ratio is None:
        return 0
    if ratio <= 1:
        return replications
    return math.ceil(
        replications * min(max(min(ratio, _MOST_GROWTH) ** 2, _LEAST_GROWTH), _MOST_GROWTH)
    )


def _with_their_estimators(cells: list[Cell], counts: list[int]) -> list[int]:
    """An estimator's own cell has every replication that its inferences have."""
    most: Counter[str] = Counter()
    for cell, count in zip(cells, counts, strict=True):
        most[cell.estimator] = max(most[cell.estimator], count)
    return [
        min(max(count, most[cell.method]), cell.replications)
        for cell, count in zip(cells, counts, strict=True)
    ]


def _resized(capped: DesignPlan, counts: list[int]) -> DesignPlan:
    """A derived metric pairs its cells over the replications that they all have."""
    count_of = dict(zip(capped.cells, counts, strict=True))
    cells = [dataclasses.replace(cell, replications=count) for cell, count in count_of.items()]
    derived = []
    for row in capped.derived:
        common = min(count_of[cell] for cell in row.inputs)
        inputs = tuple(dataclasses.replace(cell, replications=common) for cell in row.inputs)
        derived.append(dataclasses.replace(row, inputs=inputs))
    return DesignPlan(capped.id, capped.labels, cells, derived)
