"""Each replication's record as a row of a tidy CSV file."""

import csv
import dataclasses
import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import repeat
from typing import TextIO

import numpy as np

from longboot.execution.store import Store
from longboot.reporting.tables.spreadsheet import as_text
from longboot.study.plan import Plan
from longboot.study.records import Records
from longboot.study.selection import Selection

_USUAL_FIELDS = ("truth", "estimate", "se", "lower", "upper", "p_value")
_HEADINGS = {"lower": "ci_lower", "upper": "ci_upper"}
"""rsimsum reserves the plain names, and refuses them as confidence limits."""
_ROWS_AT_ONCE = 2**16


def export(studies: Sequence[tuple[str, Plan, Store]], selection: Selection, file: TextIO) -> None:
    """`design` and `method` number the designs and methods, which saves grouping by every key column.

    An inference with no `estimate` of its own repeats its estimator's, and its `se`, except where it failed.
    Fields that are vectors are left out.
    """
    keys = list(dict.fromkeys(column for _, plan, _ in studies for column in plan.columns()))
    stored = {
        name
        for _, plan, store in studies
        for design in plan.designs
        for name in store.scalar_fields(design)
    }
    fields = [*_USUAL_FIELDS, *sorted(stored - set(_USUAL_FIELDS))]
    headings = [_HEADINGS.get(field, field) for field in fields]
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(
        map(as_text, ["study", "design", "method", *keys, "replication", *headings, "error"])
    )
    for name, plan, store in studies:
        methods: dict[frozenset[tuple[str, str]], int] = {}
        for number, design in enumerate(plan.designs, 1):
            read, read_estimator = store.reader(design), store.reader(design)
            for cell in design.cells:
                method = methods.setdefault(frozenset(cell.labels.items()), len(methods) + 1)
                if selection.matches(labels := design.labels | cell.labels):
                    start = [
                        as_text(name),
                        number,
                        method,
                        *(as_text(labels.get(key, "")) for key in keys),
                    ]
                    estimator = read_estimator(dataclasses.replace(cell, method=cell.estimator))
                    writer.writerows([*start, *row] for row in _rows(read(cell), estimator, fields))


def _rows(
    outcome: Records, estimator: Records, fields: Sequence[str]
) -> Iterator[tuple[object, ...]]:
    record = {name: values for name, values in outcome.record.items() if values.ndim == 1}
    if "estimate" not in record:
        for name in (estimator.record.keys() & {"estimate", "se"}) - record.keys():
            record[name] = estimator.record[name].copy()
            record[name][list(outcome.errors)] = np.nan
    rows = np.flatnonzero(outcome.computed())
    for first in range(0, rows.size, _ROWS_AT_ONCE):
        chosen = rows[first : first + _ROWS_AT_ONCE]
        columns: list[Iterable[str]] = [
            map(_spell, record[field][chosen].tolist()) if field in record else repeat("")
            for field in fields
        ]
        errors = (
            as_text(outcome.errors[row]) if row in outcome.errors else "" for row in chosen.tolist()
        )
        yield from zip((chosen + 1).tolist(), *columns, errors, strict=False)


def _spell(value: float) -> str:
    """Every digit, in spellings that both R and pandas read."""
    return "" if math.isnan(value) else repr(value).replace("inf", "Inf")
