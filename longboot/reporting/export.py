"""Each replication's record as a row of a tidy CSV file.

The rows are streamed and never gathered in a DataFrame, since a study may have many millions.
"""

import csv
import dataclasses
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import repeat
from pathlib import Path
from typing import NamedTuple, TextIO

import numpy as np

from longboot.errors import InputError, RunError, explain_os_error, is_out_of_space
from longboot.execution.folder import StudyFolder, find_studies
from longboot.execution.store import Store
from longboot.files import escape_formula, replacing, user_path
from longboot.reporting.results import load_records
from longboot.study.plan import Plan
from longboot.study.records import Records
from longboot.study.selection import Selection

_USUAL_FIELDS = ("truth", "estimate", "se", "lower", "upper", "p_value")
_HEADINGS = {"lower": "ci_lower", "upper": "ci_upper"}
"""R's rsimsum reserves the plain names, and refuses them as confidence limits."""
_ROWS_AT_ONCE = 2**16
_STUDY_FILE = re.compile(r"(manifest|plan)\.json|(summary|comparison|published)(\.new-\w+)?\.csv")


class _StudyRecords(NamedTuple):
    name: str
    plan: Plan
    store: Store


def export_records(folder: Path, only: Sequence[str] = (), out: Path | None = None) -> None:
    """Write a row for each cell and replication of the study in a folder, or the studies below it.

    The columns ``design`` and ``method`` number the designs and methods, which saves grouping by
    every key column. Fields that are vectors are left out.

    Parameters
    ----------
    folder : Path
        Where the results are.
    only : sequence of str
        Conditions, written ``KEY=VALUE``, that the cells must meet.
    out : Path, optional
        The file to write, whole or not at all. By default the rows go to standard output.

    Raises
    ------
    InputError
        If there are no records, no cell meets the conditions, or `out` cannot be written.
    RunError
        If the disk is full.
    """
    studies = _open_studies(user_path(folder))
    keys = list(dict.fromkeys(key for study in studies for key in study.plan.columns()))
    selection = Selection(only, keys)
    designs = [design for study in studies for design in study.plan.designs]
    selection.require_match(d.labels | cell.labels for d in designs for cell in d.cells)

    fields = _fields(studies)
    headings = [_HEADINGS.get(field, field) for field in fields]
    header = ["study", "design", "method", *keys, "replication", *headings, "error"]
    with _writing(user_path(out)) if out else nullcontext(sys.stdout) as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(escape_formula, header))
        for study in studies:
            writer.writerows(_study_rows(study, selection, keys, fields))


def _open_studies(folder: Path) -> list[_StudyRecords]:
    """Open the records. Several studies go by their folders, because their names may be equal."""
    found = find_studies(folder)
    if len(found) == 1:
        return [_StudyRecords(found[0].read_manifest()["name"], *load_records(found[0]))]
    return [
        _StudyRecords(study.path.relative_to(folder).as_posix(), *load_records(study))
        for study in found
    ]


def _fields(studies: Sequence[_StudyRecords]) -> list[str]:
    """Return the usual fields, and then any others that some record holds as a single number."""
    stored = {
        name
        for _, plan, store in studies
        for design in plan.designs
        for name in store.scalar_fields(design)
    }
    if any(study.plan.nulls() for study in studies):
        stored.discard("statistic")
    return [*_USUAL_FIELDS, *sorted(stored - set(_USUAL_FIELDS))]


def _study_rows(
    study: _StudyRecords, selection: Selection, keys: Sequence[str], fields: Sequence[str]
) -> Iterator[list[object]]:
    """Yield the rows of the selected cells. Their numbers do not depend on the selection."""
    methods: dict[frozenset[tuple[str, str]], int] = {}
    for number, design in enumerate(study.plan.designs, 1):
        read, read_estimator = study.store.reader(design), study.store.reader(design)
        for cell in design.cells:
            method = methods.setdefault(frozenset(cell.labels.items()), len(methods) + 1)
            if selection.matches(labels := design.labels | cell.labels):
                start = [escape_formula(study.name), number, method]
                start += [escape_formula(labels.get(key, "")) for key in keys]
                estimator = read_estimator(dataclasses.replace(cell, method=cell.estimator))
                for row in _cell_rows(read(cell), estimator, fields):
                    yield [*start, *row]


def _cell_rows(
    records: Records, estimator: Records, fields: Sequence[str]
) -> Iterator[tuple[object, ...]]:
    """Yield the number, the fields and the error of each replication that was computed.

    An inference with no ``estimate`` of its own repeats its estimator's, and its ``se``, except
    where it failed. A statistic's value goes under ``estimate``, as a key column has its name.
    """
    record = {name: values for name, values in records.record.items() if values.ndim == 1}
    alone = estimator.record
    if "statistic" in alone:
        alone = {"estimate": alone["statistic"]}
    if "estimate" not in record:
        for name in (alone.keys() & {"estimate", "se"}) - record.keys():
            record[name] = alone[name].copy()
            record[name][list(records.errors)] = np.nan
    rows = np.flatnonzero(records.computed())
    for first in range(0, rows.size, _ROWS_AT_ONCE):
        chosen = rows[first : first + _ROWS_AT_ONCE]
        columns: list[Iterable[str]] = [
            _format_field(field, record[field][chosen].tolist()) if field in record else repeat("")
            for field in fields
        ]
        errors = (
            escape_formula(records.errors[row]) if row in records.errors else ""
            for row in chosen.tolist()
        )
        yield from zip((chosen + 1).tolist(), *columns, errors, strict=False)


def _format_field(name: str, values: list[float]) -> Iterator[str]:
    """Write a field's values as numbers, or ``null_holds`` as the summary writes it."""
    if name == "null_holds":
        return ({1.0: "true", 0.0: "false"}.get(value, "") for value in values)
    return map(_format_number, values)


def _format_number(value: float) -> str:
    """Write every digit, in a form that both R and pandas read."""
    return "" if math.isnan(value) else repr(value).replace("inf", "Inf")


@contextmanager
def _writing(out: Path) -> Iterator[TextIO]:
    """Open a file that appears whole or not at all."""
    try:
        with (
            replacing(_destination(out)) as scratch,
            scratch.open("w", encoding="utf-8", newline="") as file,
        ):
            yield file
    except OSError as error:
        fault = RunError if is_out_of_space(error) else InputError
        cause = explain_os_error(error, out)
        raise fault(f"cannot write {cause}, or choose another --out") from None


def _destination(out: Path) -> Path:
    """Follow links to the file to write, and refuse one that is part of a study's results."""
    if out.exists() and not out.is_file():
        raise InputError(
            f"--out {out} is not a file; give a name such as records.csv, or leave --out off"
        )
    path = Path(os.path.realpath(out))
    if _belongs_to_a_study(path):
        raise InputError(f"--out {out} belongs to a study's own results; choose another --out")
    return path


def _belongs_to_a_study(path: Path) -> bool:
    """Tell whether a path is, or on macOS or Windows would be, that of a study's own file.

    Those systems ignore the case of a name, and Windows also the dots and spaces at its end.
    """
    parent, name = (part.casefold().rstrip(". ") for part in (path.parent.name, path.name))
    homes = [path.parent] if _STUDY_FILE.fullmatch(name) else []
    if parent == "records":
        homes.append(path.parent.parent)
    return any(home.is_study() or home.has_lost_its_manifest() for home in map(StudyFolder, homes))
