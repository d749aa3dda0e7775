"""A design while its study is being planned."""

from dataclasses import dataclass, field
from typing import Any

from longboot.components.labels import Labels
from longboot.metrics import Metric
from longboot.study.design import Design
from longboot.study.plan import Cell


@dataclass
class DesignCells:
    """A design with the cells and metrics that the grids have asked for so far."""

    design: Design
    labels: Labels
    cells: dict[frozenset[Any], Cell] = field(default_factory=dict)
    """Its cells, by the items of their labels."""
    metrics: list[tuple[Metric, int, list[Cell]]] = field(default_factory=list)
    """Each metric, with its line and the cells of the grid that names it."""
