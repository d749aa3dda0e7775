"""What a study will report, as plain data.

The plan is stored with the results. With it, records can be summarised without the config and
without running any method.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, Self

from longboot.components.labels import SLOTS, Labels, slot_of


@dataclass(frozen=True, eq=False)
class Cell:
    """One method as a design applies it. Designs with the same method share one `Cell`."""

    labels: Labels
    """The method's key columns."""
    method: str
    """The id that its records are filed under."""
    estimator: str
    """The id of its estimator's or statistic's own records."""
    replications: int
    reports: tuple[str, ...]
    """The names of the metrics that its records give."""
    null: str = ""
    """A statistic's null hypothesis, in words."""
    tail: str = ""
    """The tail in which a statistic rejects."""


@dataclass(frozen=True, eq=False)
class Derived:
    """A row of the summary that is computed from one or more cells of a design."""

    labels: Labels
    kind: str
    """The kind of the `Metric` that computes it."""
    of: str
    """The metric that it starts from."""
    name: str
    """Its name in the summary."""
    inputs: tuple[Cell, ...]
    null_design: str = ""
    """The id of the design whose cell of the same method is a further input."""
    null_holds: bool | None = None
    """For a row with a null design, whether the null holds in the row's own, if that is known."""


@dataclass(frozen=True)
class DesignPlan:
    """A design's id and key columns, with the cells and derived rows that it reports."""

    id: str
    labels: Labels
    cells: list[Cell]
    derived: list[Derived]

    def cell_of(self, method: str) -> Cell | None:
        """Return the cell of the method with this id, or None if the design has none."""
        return next((cell for cell in self.cells if cell.method == method), None)


@dataclass(frozen=True)
class Plan:
    """Every design of a study, in the order of the summary."""

    designs: list[DesignPlan]

    def columns(self) -> list[str]:
        """Return the key columns: each slot, then its settings in their declared order.

        Only a study with statistics has the column ``statistic``.
        """
        seen: dict[str, None] = dict.fromkeys(slot for slot in SLOTS if slot != "statistic")
        for design in self.designs:
            seen |= dict.fromkeys(design.labels)
        for cell in dict.fromkeys(cell for design in self.designs for cell in design.cells):
            seen |= dict.fromkeys(cell.labels)
        for design in self.designs:
            for row in design.derived:
                seen |= dict.fromkeys(row.labels)
        return sorted(seen, key=lambda column: SLOTS.index(slot_of(column)))

    def nulls(self) -> dict[str, str]:
        """Return the null hypothesis of each kind of statistic, in words."""
        cells = (cell for design in self.designs for cell in design.cells)
        return {cell.labels["statistic"]: cell.null for cell in cells if cell.null}

    def cell_count(self) -> int:
        """Count the cells of all the designs."""
        return sum(len(design.cells) for design in self.designs)

    def to_json(self) -> str:
        """Return the text of ``plan.json``.

        Designs share most of their cells, so each cell is written once and referred to by number.
        """
        numbers: dict[Cell, int] = {}

        def refer(cells: Iterable[Cell]) -> list[int]:
            return [numbers.setdefault(cell, len(numbers)) for cell in cells]

        designs = []
        for design in self.designs:
            cells = refer(design.cells)
            derived = [_stated(row) | {"inputs": refer(row.inputs)} for row in design.derived]
            designs.append(vars(design) | {"cells": cells, "derived": derived})
        return json.dumps({"cells": [_stated(cell) for cell in numbers], "designs": designs})

    @classmethod
    def from_json(cls, text: str) -> Self:
        """Read a plan that `to_json` wrote."""
        data = json.loads(text)
        cells = [Cell(**cell | {"reports": tuple(cell["reports"])}) for cell in data["cells"]]

        def look_up(numbers: list[int]) -> tuple[Cell, ...]:
            return tuple(cells[number] for number in numbers)

        designs = []
        for item in data["designs"]:
            own_cells = list(look_up(item["cells"]))
            rows = [Derived(**row | {"inputs": look_up(row["inputs"])}) for row in item["derived"]]
            designs.append(DesignPlan(item["id"], item["labels"], own_cells, rows))
        return cls(designs)


def _stated(item: Cell | Derived) -> dict[str, Any]:
    """Return the attributes that are not at their defaults."""
    defaults = {field.name: field.default for field in fields(item)}
    return {name: value for name, value in vars(item).items() if value != defaults[name]}
