"""The rows of ``summary.csv``, computed from a design's records."""

import dataclasses
import functools
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from longboot.components.labels import Labels
from longboot.components.settings import format_setting
from longboot.metrics import CellRecords
from longboot.metrics.stored import metrics_by_stored_name
from longboot.numerics.measures import Measure
from longboot.study.plan import Cell, DesignPlan, Plan
from longboot.study.records import Records

RESULT_COLUMNS = ("metric", "value", "mcse", "replications", "failures")
TRUTH_COLUMNS = ("truth", "null_holds")
"""A summary of format version 1 lacks these."""
VALUE_COLUMNS = (*RESULT_COLUMNS, *TRUTH_COLUMNS)
"""All the columns that follow the key columns."""

SummaryRow = dict[str, Any]
"""The key columns as text, then the `VALUE_COLUMNS` as numbers, apart from the metric's name."""

_KEPT_REPLICATIONS = 2**21
_NO_VALUE = Measure(math.nan, np.full(2, math.nan), 0)


def summarise(
    design: DesignPlan,
    records_of: Callable[[Cell], Records],
    elsewhere: Callable[[str, str], CellRecords | None] = lambda design, method: None,
) -> Iterator[SummaryRow]:
    """Yield a row for each cell and metric of a design, and then its derived rows.

    Parameters
    ----------
    design : DesignPlan
        The cells and derived rows. A derived row whose kind is not installed has no value.
    records_of : callable
        Gives the records of one of its cells.
    elsewhere : callable
        Gives the records of a method in another design, from the two ids, or None if that design
        was left out of the run.
    """
    longest = max(cell.replications for cell in design.cells)

    @functools.lru_cache(maxsize=max(1, _KEPT_REPLICATIONS // longest))
    def read(cell: Cell) -> CellRecords:
        labels = cell.labels | {"n": design.labels["n"]}
        return dataclasses.replace(records_of(cell).for_cell(cell), labels=labels)

    # A null design that a metric names settles what a statistic cannot tell from the truth.
    settled = {
        frozenset(row.labels.items()): row.null_holds
        for row in design.derived
        if row.null_holds is not None
    }
    for cell in design.cells:
        records = read(cell)
        for name, measure in records.measures.items():
            values = _values(name, measure, records.failures, records)
            if values["null_holds"] is None:
                values["null_holds"] = settled.get(frozenset(cell.labels.items()))
            yield design.labels | cell.labels | values

    kinds = metrics_by_stored_name()
    for row in design.derived:
        inputs = [read(cell) for cell in row.inputs]
        own = inputs[0] if row.labels == row.inputs[0].labels else None
        if row.null_design and own is None:  # A statistic alone has no alpha, but its row has.
            inputs[0] = dataclasses.replace(inputs[0], labels=row.labels)
        if row.null_design == design.id:
            inputs.append(inputs[0])
        elif row.null_design:
            if (null := elsewhere(row.null_design, row.inputs[0].method)) is None:
                continue
            inputs.append(null)
        measure = kinds[row.kind].combine(row.of, inputs) if row.kind in kinds else _NO_VALUE
        values = _values(row.name, measure, max(cell.failures for cell in inputs), own)
        if row.null_holds is not None:
            values["null_holds"] = row.null_holds
        yield design.labels | row.labels | values


def unknown_metrics(plan: Plan) -> list[str]:
    """Return the kinds of metric that a stored plan names, and that are not installed here."""
    named = {row.kind for design in plan.designs for row in design.derived}
    return sorted(named - metrics_by_stored_name().keys())


def format_row(row: SummaryRow) -> Labels:
    """Return a row as ``summary.csv`` writes it."""
    numbers = {name: format_result(row[name]) for name in ("value", "mcse", "truth")}
    others = {
        name: format_setting(row[name]) for name in ("replications", "failures", "null_holds")
    }
    return row | numbers | others


def format_result(value: float) -> str:
    """Write a result to ten significant digits, or as nothing if it has no value."""
    return "" if math.isnan(value) else f"{value + 0.0:.10g}"


def _values(name: str, measure: Measure, failures: int, cell: CellRecords | None) -> SummaryRow:
    """Return the value columns. A row that stands for no single cell has no true value."""
    return {
        "metric": name,
        "value": measure.value,
        "mcse": measure.mcse,
        "replications": measure.replications,
        "failures": failures,
        "truth": cell.truth if cell else math.nan,
        "null_holds": cell.null_holds if cell else None,
    }
