"""Warnings for methods that can run, but may mislead. Every caller gets them from here."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator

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
        for claim, d in broken_claims(methods, values):
            outside[claim].add(d)
    ranges = [f"{claim}, but is used at d = {_listed(values)}" for claim, values in outside.items()]
    return [*sorted(ranges), *sorted(cautions)]


def setting_warnings(methods: Iterable[Method], n: int) -> list[str]:
    """Return the warnings that follow from the methods' settings and the sample size alone."""
    parts = dict.fromkeys(part for method in methods for part in method.parts())
    return list(dict.fromkeys(caution for part in parts if (caution := part.caution(n))))


def broken_claims(
    methods: Iterable[Method], memories: Collection[float]
) -> Iterator[tuple[str, float]]:
    """Yield each claim of validity that fails at one of these values of d, with that value.

    A study passes its true values of d, and an analysis passes an estimate.
    """
    parts = dict.fromkeys(part for method in methods for part in method.parts())
    for claim, part in {part.validity_claim(): part for part in parts}.items():
        yield from ((claim, d) for d in memories if not part.is_valid_at(d))


def _listed(values: Iterable[float]) -> str:
    texts = [format_setting(value) for value in sorted(values)]
    return ", ".join(texts if len(texts) <= _SHOWN_VALUES else [*texts[:2], "...", texts[-1]])
