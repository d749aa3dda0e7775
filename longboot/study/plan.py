"""What a study will report, as plain data. With it, records are summarised without running any method."""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

from longboot.components.labels import SLOTS, Labels, slot_of


@dataclass(frozen=True, eq=False)
class Cell:
    labels: Labels
    method: str
    """The id that its records are filed under."""
    estimator: str
    """The id of its estimator's own records."""
    replications: int
    reports: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Derived:
    """A metric that is computed from one or more cells of a design."""

    labels: Labels
    kind: str
    of: str
    name: str
    inputs: tuple[Cell, ...]
    null_design: str = ""
    """The id of the design whose cell of the same method is a further input."""


@dataclass(frozen=True)
class DesignPlan:
    id: str
    labels: Labels
    cells: list[Cell]
    derived: list[Derived]

    def cell_of(self, method: str) -> Cell | None:
        return next((cell for cell in self.cells if cell.method == method), None)


@dataclass(frozen=True)
class Plan:
    designs: list[DesignPlan]

    def columns(self) -> list[str]:
        """The key columns: each slot, then its settings in the order that their components declare them."""
        seen: dict[str, None] = dict.fromkeys(SLOTS)
        for design in self.designs:
            seen |= dict.fromkeys(design.labels)
        for cell in dict.fromkeys(cell for design in self.designs for cell in design.cells):
            seen |= dict.fromkeys(cell.labels)
        return sorted(seen, key=lambda column: SLOTS.index(slot_of(column)))

    def cell_count(self) -> int:
        return sum(len(design.cells) for design in self.designs)

    def to_json(self) -> str:
        """Designs share most of their cells, so each is written once and referred to by its number."""
        numbers: dict[Cell, int] = {}

        def refer(cells: Iterable[Cell]) -> list[int]:
            return [numbers.setdefault(cell, len(numbers)) for cell in cells]

        designs = [
            vars(design)
            | {"cells": refer(design.cells)}
            | {
                "derived": [
                    vars(derived) | {"inputs": refer(derived.inputs)} for derived in design.derived
                ]
            }
            for design in self.designs
        ]
        return json.dumps({"cells": [vars(cell) for cell in numbers], "designs": designs})

    @classmethod
    def from_json(cls, text: str) -> Self:
        data = json.loads(text)
        cells = [Cell(**cell | {"reports": tuple(cell["reports"])}) for cell in data["cells"]]

        def design(data: dict[str, Any]) -> DesignPlan:
            derived = [
                Derived(**item | {"inputs": tuple(cells[i] for i in item["inputs"])})
                for item in data["derived"]
            ]
            return DesignPlan(
                data["id"], data["labels"], [cells[i] for i in data["cells"]], derived
            )

        return cls([design(item) for item in data["designs"]])
