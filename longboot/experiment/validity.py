"""Warnings for methods that are used where theory does not support them."""

import math
from collections import defaultdict
from collections.abc import Iterable

from longboot.components.base import Component
from longboot.components.settings import spell
from longboot.experiment.plan import Cell
from longboot.experiment.study import Study

_SHOWN_VALUES = 6


def is_valid_at(component: Component, d: float) -> bool:
    low, high = component.valid_d()
    return low < d < high or low <= d == 0 <= high or math.isnan(d)


def describe_range(component: Component) -> str:
    """Such as 'sieve without a prefilter is valid for -0.5 < d < 0.5'."""
    low, high = component.valid_d()
    unfiltered = " without a prefilter" if getattr(component, "prefilter", True) is None else ""
    if low == high:
        return f"{component.kind}{unfiltered} is valid only for d = {spell(low)}"
    above = "" if math.isinf(low) else f"{spell(low)} {'<=' if low == 0 else '<'} "
    below = "" if math.isinf(high) else f" {'<=' if high == 0 else '<'} {spell(high)}"
    return f"{component.kind}{unfiltered} is valid for {above}{'d' if above or below else 'any d'}{below}"


def validity_warnings(study: Study) -> list[str]:
    """One for each kind of method, however many cells use it."""
    memories: dict[tuple[int, tuple[Cell, ...]], set[float]] = defaultdict(set)
    for plan in study.plan.designs:
        design = study.designs[plan.id]
        memories[design.n, tuple(plan.cells)].add(design.dgp.truth().d)
    outside: dict[str, set[float]] = defaultdict(set)
    cautions: set[str] = set()
    for (n, cells), values in memories.items():
        parts = {part for cell in cells for part in study.methods[cell.method].parts()}
        cautions.update(caution for part in parts if (caution := part.caution(n)))
        for claim, part in {describe_range(part): part for part in parts}.items():
            outside[claim].update(d for d in values if not is_valid_at(part, d))
    ranges = [f"{claim}, but is used at d = {_listed(values)}" for claim, values in outside.items() if values]
    return [*sorted(ranges), *sorted(cautions)]


def _listed(values: Iterable[float]) -> str:
    texts = [spell(value) for value in sorted(values)]
    return ", ".join(texts if len(texts) <= _SHOWN_VALUES else [texts[0], texts[1], "...", texts[-1]])
