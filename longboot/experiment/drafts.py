"""Designs as the grids have asked for them, and the rows of derived metrics that follow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from longboot.components.settings import spell
from longboot.errors import suggest
from longboot.experiment.derived import Metric
from longboot.experiment.document import Problems
from longboot.experiment.method import Design, Method
from longboot.experiment.plan import Cell, Derived, Labels, label_order


@dataclass
class Draft:
    design: Design
    labels: Labels
    cells: dict[frozenset[Any], Cell] = field(default_factory=dict)
    metrics: list[tuple[Metric, int, list[Cell]]] = field(default_factory=list)
    """Each with its line, and the cells of the grid that names it."""


class DerivedRows:
    def __init__(self, drafts: Sequence[Draft], methods: Mapping[str, Method], problems: Problems) -> None:
        self._drafts = drafts
        self._methods = methods
        self._problems = problems
        self._by_true_value: dict[str, dict[object, Draft]] = {}

    def of(self, draft: Draft) -> list[Derived]:
        by_method = {cell.method: cell for cell in draft.cells.values()} if draft.metrics else {}
        rows: dict[tuple[frozenset[Any], str], Derived] = {}
        for metric, line, cells in draft.metrics:
            wanted = [(cell, needs) for cell in cells if (needs := metric.inputs(self._methods[cell.method]))]
            if not wanted:
                known = dict.fromkeys(name for cell in cells for name in cell.reports)
                fix = "check its settings against the grid" if metric.of in known else suggest(metric.of, known)
                self._problems.add(line, "metrics", f"the {metric.kind} of {metric.of} applies to no cell; {fix}")
            for cell, methods in wanted:
                inputs = self._inputs(methods, by_method, line)
                null = self._null_design(draft, cell, line) if metric.needs_null else ""
                row = Derived(metric.relabel(cell.labels), metric.kind, metric.of, metric.full_name(), inputs, null)
                earlier = rows.setdefault((frozenset(row.labels.items()), row.name), row)
                if (earlier.kind, earlier.of, earlier.inputs) != (row.kind, row.of, row.inputs):
                    self._problems.add(line, "metrics", f"two metrics are called {row.name}; give one a 'name'")
        return sorted(rows.values(), key=lambda row: (label_order(row.labels), row.name))

    def _inputs(self, methods: list[Method], by_method: dict[str, Cell], line: int) -> tuple[Cell, ...]:
        if absent := [method for method in methods if method.id not in by_method]:
            self._problems.add(line, "metrics", f"it needs {absent[0]}, which is not in the study; add that cell")
            return ()
        inputs = tuple(by_method[method.id] for method in methods)
        if len({cell.replications for cell in inputs}) > 1:
            self._problems.add(line, "metrics", "its cells differ in their replications; give them the same number")
        return inputs

    def _null_design(self, draft: Draft, cell: Cell, line: int) -> str:
        """The design that has the cell too, and differs only in that the test's h0 is its true value."""
        target, h0 = self._methods[cell.method].estimator.target, float(cell.labels["inference_h0"])

        def apart_from_target(draft: Draft) -> frozenset[Any]:
            return frozenset(item for item in draft.labels.items() if not item[0].endswith(f"_{target}"))

        if target not in self._by_true_value:
            self._by_true_value[target] = {
                (apart_from_target(other), getattr(other.design.dgp.truth(), target, None)): other
                for other in self._drafts
            }
        null = self._by_true_value[target].get((apart_from_target(draft), h0))
        if null and frozenset(cell.labels.items()) in null.cells:
            return null.design.id
        fix = (
            f"add {spell(h0)} to the dgp's {target}"
            if target in ("d", "mean", "slope")
            else "test d, mean or slope"
        )
        self._problems.add(line, "metrics", f"it needs each test in a design where its null is true; {fix}")
        return ""
