"""What plots are drawn from: the chosen rows of a summary, and the records behind them."""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from longboot.components.labels import Labels, slot_of
from longboot.inference import Record
from longboot.numerics import Floats
from longboot.reporting.results import StoredStudy, load_records
from longboot.study.plan import Cell, DesignPlan
from longboot.study.selection import Selection

if TYPE_CHECKING:
    from longboot.execution.store import Store

Key = tuple[str, ...]
DESIGN = ("n", "dgp")
TREATMENT = ("resamples", "bootstrap", "inference")
"""The slots that say what is done with an estimator."""


class Source:
    def __init__(self, results: StoredStudy, only: Sequence[str] = ()) -> None:
        self.results = results
        self.keys = results.key_columns
        self._wanted = Selection(only, [*self.keys, "metric"]).wanted
        self.rows = [row for row in results.rows if self.matches(row) and has_value(row)]

    def matches(self, row: Labels) -> bool:
        """A condition on bootstraps or inferences spares the baselines, which have none."""
        return all(
            row.get(key, "") in values or (slot_of(key) in TREATMENT and not row.get(slot_of(key)))
            for key, values in self._wanted.items()
        )

    def columns(self, *slots: str, but: Sequence[str] = ()) -> list[str]:
        return [key for key in self.keys if slot_of(key) in slots and key not in but]

    def having(self, metric: str) -> list[Labels]:
        return [row for row in self.rows if row["metric"] == metric]

    def apart(self, rows: Sequence[Labels]) -> list[str]:
        """The keys that part methods into figures. Estimators share one unless their bootstraps fill it."""
        estimator = (
            self.columns("estimator")
            if any(row["bootstrap"] for row in rows)
            else ["estimator_lag"]
        )
        return [
            key for key in (*estimator, "inference_level", "inference_alpha") if key in self.keys
        ]

    def has_records(self) -> bool:
        folder = self.results.folder
        return folder.plan.exists() and any(folder.records.glob("*.parquet"))

    def records(self, rows: Sequence[Labels]) -> dict[Key, Record]:
        """The records of these rows' cells, by `key_of(row, self.keys)`. No other cell is read."""
        cells, store = self._stored
        by_design: dict[str, dict[Key, Cell]] = {}
        for key in (key_of(row, self.keys) for row in rows):
            by_design.setdefault(cells[key][0].id, {})[key] = cells[key][1]
        found: dict[Key, Record] = {}
        for wanted in by_design.values():
            design = cells[next(iter(wanted))][0]
            read = store.reader(dataclasses.replace(design, cells=list(wanted.values())))
            found |= {key: read(cell).record for key, cell in wanted.items()}
        return found

    @cached_property
    def _stored(self) -> tuple[dict[Key, tuple[DesignPlan, Cell]], "Store"]:
        plan, store = load_records(self.results.folder)
        cells = {
            key_of(design.labels | cell.labels, self.keys): (design, cell)
            for design in plan.designs
            for cell in design.cells
        }
        return cells, store


def key_of(row: Labels, keys: Sequence[str]) -> Key:
    return tuple(row.get(key, "") for key in keys)


def has_value(row: Labels) -> bool:
    return math.isfinite(float(row["value"] or "nan"))


def numbers(rows: Sequence[Labels], column: str = "value") -> Floats:
    return np.array([float(row[column] or "nan") for row in rows])


def margins(rows: Sequence[Labels]) -> Floats:
    """Half the length of every bar and band: two MCSEs."""
    return 2 * np.nan_to_num(numbers(rows, "mcse"), posinf=0)


def complete(record: Record, *fields: str) -> list[Floats]:
    """Some fields, at the replications that have them all."""
    if not record.keys() >= set(fields):
        return [np.empty(0) for _ in fields]
    lacking = [
        np.isnan(record[field]).reshape(len(record[field]), -1).any(axis=1) for field in fields
    ]
    return [record[field][~np.any(lacking, axis=0)] for field in fields]
