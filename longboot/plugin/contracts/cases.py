"""Choosing the settings and the sample size at which a plugin's kinds are checked."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

from longboot.components.base import Component
from longboot.components.build import SettingsError, build
from longboot.metrics import Metric
from longboot.plugin.contracts import metrics
from longboot.plugin.contracts.common import N
from longboot.study.expansion import Study

_SAMPLE_SIZES = (500, 2000, N)
"""A kind is built at the first of these that its defaults allow."""


@dataclass(frozen=True)
class Case:
    """A component, and the sample size for which it was built."""

    component: Component
    n: int


def example_of(kind: type[Component], n: int = N) -> Component:
    """Build a kind from its defaults. A metric also gets the settings that have no default.

    Raises
    ------
    SettingsError
        If it cannot be built so.
    """
    return metrics.example_of(kind) if issubclass(kind, Metric) else build(kind, kind.kind, n)


def cases_of(kind: type[Component], study: Study | None = None) -> list[Case]:
    """Return a kind at the settings that a study gives it, or else at its defaults.

    Of a study's many settings, the first, the middle and the last are taken, each at its largest n.

    Raises
    ------
    SettingsError
        If the study does not use it, and it cannot be built from its defaults.
    """
    by_settings: dict[frozenset[tuple[str, str]], Case] = {}
    for case in sorted(_cases_in(study) if study else (), key=lambda case: case.n):
        if (case.component.slot, case.component.kind) == (kind.slot, kind.kind):
            by_settings[frozenset(case.component.labels(kind.slot).items())] = case
    if cases := list(by_settings.values()):
        return cases if len(cases) <= 3 else [cases[0], cases[len(cases) // 2], cases[-1]]
    for n in _SAMPLE_SIZES[:-1]:
        with suppress(SettingsError):
            return [Case(example_of(kind, n), n)]
    return [Case(example_of(kind, _SAMPLE_SIZES[-1]), _SAMPLE_SIZES[-1])]


def _cases_in(study: Study) -> Iterator[Case]:
    """Yield every component of a study, with those that others hold."""
    for plan in study.plan.designs:
        design = study.designs[plan.id]
        parts = [part for cell in plan.cells for part in study.methods[cell.method].parts()]
        yield from (Case(part, design.n) for part in (*design.dgp.parts(), *parts))
    for grid in study.config.grids:
        n = grid["n"][0].value
        yield from (Case(build(Metric, choice.value, n), n) for choice in grid["metrics"])
