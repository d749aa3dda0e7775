"""Planning the rows of the metrics that a config lists: which cells each one is computed from."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from longboot.components.labels import Labels, label_order, natural_sort_key
from longboot.config.document import Problems
from longboot.errors import suggest
from longboot.inference.hypothesis_tests import null_holds
from longboot.method import Method
from longboot.metrics import Metric
from longboot.study.design import Design
from longboot.study.plan import Cell, Derived


@dataclass
class DesignCells:
    """A design with the cells and metrics that the grids have asked for so far."""

    design: Design
    labels: Labels
    cells: dict[frozenset[Any], Cell] = field(default_factory=dict)
    """Its cells, by the items of their labels."""
    metrics: list[tuple[Metric, int, list[Cell]]] = field(default_factory=list)
    """Each metric, with its line and the cells of the grid that names it."""


class DerivedRows:
    """Plans each design's derived rows, and notes in `problems` those that cannot be computed."""

    def __init__(
        self, designs: Sequence[DesignCells], methods: Mapping[str, Method], problems: Problems
    ) -> None:
        self._designs = designs
        self._methods = methods
        self._problems = problems
        self._null_designs: dict[frozenset[Any], dict[frozenset[Any], list[DesignCells]]] = {}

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
                    self._null_design(planned, cell, line) if metric.needs_null else "",
                )
                earlier = rows.setdefault((frozenset(row.labels.items()), row.name), row)
                if (earlier.kind, earlier.of, earlier.inputs) != (row.kind, row.of, row.inputs):
                    self._refuse(line, f"two metrics are called {row.name}; give one a 'name'")
        return sorted(rows.values(), key=lambda row: (label_order(row.labels), row.name))

    def _applications(
        self, metric: Metric, cells: list[Cell], line: int
    ) -> list[tuple[Cell, list[Method]]]:
        """Return the cells that get a row, each with the methods that the row needs."""
        needs = [(cell, metric.inputs(self._methods[cell.method])) for cell in cells]
        if found := [(cell, methods) for cell, methods in needs if methods]:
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

    def _null_design(self, planned: DesignCells, cell: Cell, line: int) -> str:
        """Find the design where the cell's null holds and at most one setting differs.

        If there are several, the one whose setting is nearest is taken.
        """
        if self._null_holds(planned.design, cell):
            return planned.design.id
        by_other_labels = self._designs_under_null(cell)
        neighbours = []
        for key, other_labels in _without_each_setting(planned.labels).items():
            for other in by_other_labels.get(other_labels, []):
                distance = _distance(planned.labels[key], other.labels[key])
                neighbours.append((distance, other.design.id))
        if neighbours:
            return min(neighbours, key=lambda neighbour: neighbour[0])[1]
        target = self._methods[cell.method].estimator.target
        self._refuse(
            line,
            "it needs each test in a design where its null is true; add a value to one of the "
            f"dgp's settings that makes the true {target} {cell.labels['inference_h0']}",
        )
        return ""

    def _designs_under_null(self, cell: Cell) -> dict[frozenset[Any], list[DesignCells]]:
        """Index the designs where a cell's null holds, by their labels less any one setting."""
        key = frozenset(cell.labels.items())
        if key not in self._null_designs:
            index = self._null_designs[key] = {}
            for planned in self._designs:
                if key in planned.cells and self._null_holds(planned.design, planned.cells[key]):
                    for others in _without_each_setting(planned.labels).values():
                        index.setdefault(others, []).append(planned)
        return self._null_designs[key]

    def _null_holds(self, design: Design, cell: Cell) -> bool:
        estimator = self._methods[cell.method].estimator
        truth = estimator.true_value(design.dgp.truth(), design.n)
        return bool(null_holds(cell.labels, truth))

    def _refuse(self, line: int, message: str) -> None:
        self._problems.add(line, "metrics", message)


def _without_each_setting(labels: Labels) -> dict[str, frozenset[Any]]:
    """For each of the DGP's settings, return the design's labels with that one's value hidden."""
    settings = (key for key in labels if key.startswith("dgp_"))
    return {key: frozenset((labels | {key: None}).items()) for key in settings}


def _distance(first: str, second: str) -> float:
    """Return how far apart two settings are, or infinity unless both are single numbers."""
    numbers = natural_sort_key(first)[1], natural_sort_key(second)[1]
    return math.dist(*numbers) if len(numbers[0]) == len(numbers[1]) == 1 else math.inf
