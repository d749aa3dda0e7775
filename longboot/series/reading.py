"""A user's series, from a file as people save it: finding its column of values and its times.

A doubt is never settled silently, and a gap is closed only on request.
"""

import re
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from itertools import pairwise
from pathlib import Path

import numpy as np

from longboot.errors import InputError, plural, suggest
from longboot.numerics import Floats
from longboot.series import guards
from longboot.series.base import UNKNOWN_STEP, TimeSeries, find_missing_code
from longboot.series.cells import Table, read_table, spread
from longboot.series.dates import is_date, month_number
from longboot.series.numbers import Column, is_missing, is_number, read_numbers
from longboot.series.ordering import Ordering, order_by_time
from longboot.series.timeline import YEAR, read_timeline

EXAMPLES = {
    "nile": "yearly minima of the Nile, 622 to 1284: Toussoun (1925), "
    "from R's waveslim (BSD 3-clause licence)"
}
"""The shipped series, each with its credit."""

_TIME = re.compile(
    r"date|datum|fecha|time|datetime|timestamp|zeit|period|index|obs|week|month|quarter|day", re.I
)
_PARTS = {
    "month": re.compile(r"month|mon?|monat|mois|mes", re.I),
    "quarter": re.compile(r"quarter|qtr|quartal", re.I),
    "day": re.compile(r"day|dy|tag|jour|d[ií]a", re.I),
    "hour": re.compile(r"hour|hr|stunde|heure|hora", re.I),
}


def read_series(source: str, column: str | None = None, close_gaps: bool = False) -> TimeSeries:
    """Read one series from a text table or a workbook.

    Parameters
    ----------
    source : str
        A path, "-" for standard input, or the name of a shipped example.
    column : str, optional
        The series' column, by its name or its number from 1. It is needed only if several columns
        could be the series.
    close_gaps : bool
        Whether to leave out missing values, pass over gaps in the times, and sort the rows.

    Raises
    ------
    InputError
        If the file has no single plain reading, or is too large. A fault in a row is reported with
        its line.
    """
    with suppress(MemoryError):  # Leaving the block frees what was read.
        return _read_series(source, column, close_gaps)
    name = "standard input" if source == "-" else source
    raise InputError(
        f"there is not enough memory to read {name}; save only the rows and columns that you need"
    )


def _read_series(source: str, column: str | None, close_gaps: bool) -> TimeSeries:
    data, source, notes = _fetch(source)
    table = read_table(data, source)
    time_column, candidates = _separate_time(table)
    chosen = _choose(table, candidates, column)
    name = _label(table, chosen)
    rows = _filled_rows(chosen)
    notes += table.notes
    if dropped := len(chosen.cells) - (rows.stop - rows.start):
        notes.append(f"{plural(dropped, 'row')} without a value left out at the ends")
    values = _read_values(_cut(chosen, rows), table.delimiter == ";", close_gaps)
    if len(values) > 1 and np.nanmin(values) == np.nanmax(values):
        fix = "a constant has no memory: give a series"
        raise chosen.error(rows.start, f"every value of {name} is {values[0]:g}; {fix}")

    ordering = Ordering(np.arange(len(values)))
    if time_column is not None and time_column is not chosen and len(values) > 1:
        times = _cut(time_column, rows)
        ordering = order_by_time(read_timeline(times), times, close_gaps)
    return ordering.apply(TimeSeries(values, source, name, None, UNKNOWN_STEP, notes))


def _read_values(column: Column, commas_expected: bool, close_gaps: bool) -> Floats:
    """Return a column's numbers. A missing one is NaN with `close_gaps`, and is refused without."""
    values = np.full(len(column.cells), np.nan)
    if close_gaps:
        rows = [row for row, cell in enumerate(column.cells) if not is_missing(cell)]
        cells, lines = [column.cells[row] for row in rows], [column.lines[row] for row in rows]
        present = replace(column, cells=cells, lines=lines)
        values[rows] = read_numbers(present, commas_expected=commas_expected)
    else:
        values[:] = read_numbers(column, commas_expected=commas_expected)
    if code := find_missing_code(values):
        row, reason = code
        fix = "fill the gap, or keep only the rows on one side of it"
        raise column.error(row, f"{column.quote(row)} {reason}; {fix}")
    return values


def _fetch(source: str) -> tuple[bytes, str, list[str]]:
    """Return a source's bytes, its name in messages, and any credit that is due."""
    if source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed; name a file")
        return guards.read_stream(sys.stdin.buffer, "standard input"), "standard input", []
    example = source.removesuffix(".csv")
    if example in EXAMPLES and not Path(source).is_file():
        data = (files("longboot.series") / "examples" / f"{example}.csv").read_bytes()
        return data, source, [f"the shipped example, {EXAMPLES[example]}"]
    return guards.read_file(Path(source)), source, []


def _is_numeric(column: Column) -> bool:
    cells = [cell for cell in spread(column.cells) if not is_missing(cell)]
    return sum(map(is_number, cells)) > len(cells) / 2


def _is_dated(column: Column) -> bool:
    cells = spread(column.cells)
    return sum(is_date(cell) and not is_number(cell) for cell in cells) > len(cells) / 2


def _is_index(column: Column) -> bool:
    """Tell whether the column mostly moves by one fixed amount, give or take rounding."""
    cells = [cell.replace(",", ".") for cell in column.cells[:200]]
    numbers = [float(cell) for cell in cells if re.fullmatch(r"-?\d{1,18}(\.\d+)?", cell)]
    moves = [after - before for before, after in pairwise(numbers)]
    if len(moves) < max(2, len(cells) / 2):
        return False
    usual = Counter(round(move, 6) for move in moves).most_common(1)[0][0]
    slack = 0.2 if min(numbers) >= 1000 and max(numbers) <= 2200 and abs(usual) < 1 else 1e-3
    return usual != 0 and sum(abs(move / usual - 1) < slack for move in moves) >= 0.7 * len(moves)


def _is_named_as_time(column: Column) -> bool:
    """Tell whether a column has a time's name and runs one way, which durations do not."""
    if YEAR.fullmatch(column.name):
        return True
    cells = [(len(cell), cell) for cell in column.cells[:200]]
    rising = sum(before < after for before, after in pairwise(cells)) / max(len(cells) - 1, 1)
    return bool(_TIME.fullmatch(column.name)) and not 0.1 < rising < 0.9


def _separate_time(table: Table) -> tuple[Column | None, list[Column]]:
    """Return the column that best tells the time, and the numeric columns that do not tell it."""
    dated = [column for column in table.columns if _is_dated(column)]
    numeric = [column for column in table.columns if _is_numeric(column)]
    if len(numeric) == 1 and not any(YEAR.fullmatch(column.name) for column in numeric):
        return _with_time_of_day(dated[0], table) if dated else None, numeric
    named = [column for column in numeric if _is_named_as_time(column)]
    indexes = [column for column in numeric if _is_index(column)]
    joined, parts = _join_parts(table)
    time_columns = [
        *(_with_time_of_day(column, table) for column in dated),
        *joined,
        *named,
        *reversed(indexes),
    ]
    used = {id(column) for column in (*named, *indexes, *parts)}
    return next(iter(time_columns), None), [column for column in numeric if id(column) not in used]


def _with_time_of_day(day: Column, table: Table) -> Column:
    for column in table.columns:
        if re.fullmatch(r"\d\d?:\d\d(:\d\d)?( ?[AP]M)?", column.cells[0], re.I):
            return replace(
                day, cells=list(map(" ".join, zip(day.cells, column.cells, strict=True)))
            )
    return day


def _join_parts(table: Table) -> tuple[list[Column], list[Column]]:
    """Return a date that is spread over columns as one column, and then those columns."""
    patterns = {"year": YEAR, **_PARTS}
    found = {
        part: each
        for part, name in patterns.items()
        for each in table.columns
        if name.fullmatch(each.name)
    }
    forms = {
        ("year", "month", "day", "hour"): "{}-{}-{} {}:00",
        ("year", "month", "day"): "{}-{}-{}",
        ("year", "month"): "{}-{}",
        ("year", "quarter"): "{}-Q{}",
    }
    for needed, form in forms.items():
        if all(part in found for part in needed):
            parts = [found[part] for part in needed]
            within_year = [month_number(cell).lstrip("QM") for cell in parts[1].cells]
            cells = list(
                map(form.format, parts[0].cells, within_year, *(part.cells for part in parts[2:]))
            )
            return [replace(parts[0], cells=cells)], parts
    return [], []


def _label(table: Table, column: Column) -> str:
    return column.name or next(
        f"column {place}" for place, each in enumerate(table.columns, 1) if each is column
    )


def _choose(table: Table, candidates: list[Column], wanted: str | None) -> Column:
    source = table.columns[0].source
    if wanted is not None:
        return _find(table, wanted.strip())
    if len(candidates) == 1:
        return candidates[0]
    listed = {id(column) for column in candidates or table.columns}
    choices = ", ".join(
        f"{column.name} ({place})" if column.name else str(place)
        for place, column in enumerate(table.columns, 1)
        if id(column) in listed
    )
    problem = "several numeric columns" if candidates else "no numeric column other than times"
    raise InputError(
        f"{source} has {problem}; choose with `column=`, by name or number, from {choices}"
    )


def _find(table: Table, wanted: str) -> Column:
    source, columns = table.columns[0].source, table.columns
    matches = [column for column in columns if column.name == wanted]
    matches = matches or [
        column for column in columns if column.name.casefold() == wanted.casefold()
    ]
    if len(matches) > 1:
        raise InputError(
            f"{source} has {len(matches)} columns named '{wanted}'; give `column=` a number, from 1"
        )
    if matches:
        return matches[0]
    numbered = {str(place): column for place, column in enumerate(columns, 1)}
    if wanted in numbered:
        return numbered[wanted]
    names = [column.name or place for place, column in numbered.items()]
    raise InputError(f"{source} has no column '{wanted}'; {suggest(wanted, names)}")


def _filled_rows(column: Column) -> slice:
    """Return the rows from the first observation to the last. Those outside leave no gap."""
    rows = range(len(column.cells))
    first = next((row for row in rows if not is_missing(column.cells[row])), None)
    if first is None:
        raise column.error(0, "the column holds no values; choose another with `column=`")
    return slice(
        first, next(row + 1 for row in reversed(rows) if not is_missing(column.cells[row]))
    )


def _cut(column: Column, rows: slice) -> Column:
    return replace(column, cells=column.cells[rows], lines=column.lines[rows])
