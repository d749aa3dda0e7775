"""Planning the rows of the metrics that a config lists: which cells each one is computed from."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from longboot.components.labels import label_order
from longboot.config.document import Problems
from longboot.errors import InputError, suggest
from longboot.method import Method
from longboot.metrics import Metric
from longboot.study.design_cells import DesignCells
from longboot.study.null_designs import NullDesigns
from longboot.study.plan import Cell, Derived


class DerivedRows:
    """Plans each design's derived rows, and notes in `problems` those that cannot be computed."""

    def __init__(
        self, designs: Sequence[DesignCells], methods: Mapping[str, Method], problems: Problems
    ) -> None:
        self._methods = methods
        self._problems = problems
        self._null_designs = NullDesigns(designs, methods)
        self._lines_without_null: set[int] = set()

    def of(self, planned: DesignCells) -> list[Derived]:
        """Return a design's derived rows, in the order of the summary."""
        by_method = (
            {cell.method: cell for cell in planned.cells.values()} if planned.metrics else {}
        )
        rows: dict[tuple[frozenset[Any], str], Derived] = {}
        for metric, line, cells in planned.metrics:
            for cell, methods in self._applications(metric, cells, line):
                row = Derived(
                    metric.relabel(cell.labels),
                    metric.kind,
                    metric.of,
                    metric.full_name(),
                    self._inputs(methods, by_method, line),
                )
                if metric.needs_null:
                    try:
                        row = self._with_null_design(row, planned, cell, metric)
                    except InputError as error:
                        # Hundreds of cells may share the cause, so only the first is reported.
                        if line not in self._lines_without_null:
                            self._refuse(line, str(error))
                        self._lines_without_null.add(line)
                earlier = rows.setdefault((frozenset(row.labels.items()), row.name), row)
                if vars(earlier) != vars(row):
                    self._refuse(line, f"two metrics are called {row.name}; give one a 'name'")
        return sorted(rows.values(), key=lambda row: (label_order(row.labels), row.name))

    def _applications(
        self, metric: Metric, cells: list[Cell], line: int
    ) -> list[tuple[Cell, list[Method]]]:
        """Return the cells that get a row, each with the methods that the row needs."""
        needs = [(cell, metric.inputs(self._methods[cell.method])) for cell in cells]
        found = [(cell, methods) for cell, methods in needs if methods]
        if metric.needs_null:  # A statistic alone serves as a test only if it is given no other.
            tested = {cell.estimator for cell, _ in found if cell.method != cell.estimator}
            found = [(cell, methods) for cell, methods in found if cell.method not in tested]
        if found:
            return found
        known = dict.fromkeys(name for cell in cells for name in cell.reports)
        fix = "check its settings against the grid"
        if metric.of not in known:
            fix = suggest(metric.of, known)
        self._refuse(line, f"the {metric.kind} of {metric.of} applies to no cell; {fix}")
        return []

    def _inputs(
        self, methods: list[Method], by_method: dict[str, Cell], line: int
    ) -> tuple[Cell, ...]:
        """Return the design's cell of each method. They must all be there, and equally long."""
        if absent := [method for method in methods if method.id not in by_method]:
            self._refuse(line, f"it needs {absent[0]}, which is not in the study; add that cell")
            return ()
        inputs = tuple(by_method[method.id] for method in methods)
        if len({cell.replications for cell in inputs}) > 1:
            self._refuse(line, "its cells differ in their replications; give them the same number")
        return inputs

    def _with_null_design(
        self, row: Derived, planned: DesignCells, cell: Cell, metric: Metric
    ) -> Derived:
        """Give a row its null design, and say whether the null holds in the row's own.

        Where the truth leaves that open, it holds in the designs that the metric names, and in no
        others. An `InputError` says why there is no null design.
        """
        holds = self._null_designs.holds(planned, cell)
        if name := metric.named_null_design():
            null = self._null_designs.named(planned, cell, name)
            holds = null is planned if holds is None else holds
        else:
            null = self._null_designs.nearest(planned, cell)
        return dataclasses.replace(row, null_design=null.design.id, null_holds=holds)

    def _refuse(self, line: int, message: str) -> None:
        self._problems.add(line, "metrics", message)
