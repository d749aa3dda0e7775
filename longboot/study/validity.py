"""Warnings for methods that can run, but may mislead. Every caller gets them from here."""

from collections import defaultdict
from collections.abc import Iterable

from longboot.components.base import Component
from longboot.components.settings import format_setting
from longboot.method import Method
from longboot.study.expansion import Study
from longboot.study.plan import Cell

_SHOWN_VALUES = 6


def study_warnings(study: Study) -> list[str]:
    """Return a study's warnings: one for each kind of method, however many cells use it."""
    memories: dict[tuple[int, tuple[Cell, ...]], set[float]] = defaultdict(set)
    for plan in study.plan.designs:
        design = study.designs[plan.id]
        memories[design.n, tuple(plan.cells)].add(design.dgp.truth().d)

    outside: dict[str, set[float]] = defaultdict(set)
    cautions: set[str] = set()
    for (n, cells), values in memories.items():
        methods = [study.methods[cell.method] for cell in cells]
        cautions.update(setting_warnings(methods, n))
        for claim, part in _claims(methods).items():
            if invalid := {d for d in values if not part.is_valid_at(d)}:
                outside[claim] |= invalid
    ranges = [f"{claim}, but is used at d = {_listed(values)}" for claim, values in outside.items()]
    return [*sorted(ranges), *sorted(cautions)]


def setting_warnings(methods: Iterable[Method], n: int) -> list[str]:
    """Return the warnings that follow from the methods' settings and the sample size alone."""
    cautions = (part.caution(n) for part in _parts(methods))
    return list(dict.fromkeys(filter(None, cautions)))


def estimated_memory_warnings(methods: Iterable[Method], d: float, may_be_zero: bool) -> list[str]:
    """Return a warning for each claim of validity that fails at an estimate of d.

    An estimate is never exactly 0, so a method for short memory alone passes if d `may_be_zero`.
    """
    return [
        f"{claim}, but d is estimated at {d:.2f}"
        for claim, part in _claims(methods).items()
        if not part.is_valid_at(d) and not (may_be_zero and part.valid_d() == (0, 0))
    ]


def _claims(methods: Iterable[Method]) -> dict[str, Component]:
    """Return each distinct claim of validity in some methods, with a component that makes it."""
    return {part.validity_claim(): part for part in _parts(methods)}


def _parts(methods: Iterable[Method]) -> list[Component]:
    return list(dict.fromkeys(part for method in methods for part in method.parts()))


def _listed(values: Iterable[float]) -> str:
    texts = [format_setting(value) for value in sorted(values)]
    return ", ".join(texts if len(texts) <= _SHOWN_VALUES else [*texts[:2], "...", texts[-1]])
