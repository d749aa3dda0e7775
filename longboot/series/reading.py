"""A user's series, from a file as its provider published it."""

import sys
from contextlib import suppress
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

import numpy as np

from longboot.errors import InputError, plural
from longboot.numerics import Floats
from longboot.series.base import TimeSeries
from longboot.series.cells import guards
from longboot.series.cells.formats import read_grid
from longboot.series.codes import without_codes
from longboot.series.numbers import Column, is_missing, read_numbers
from longboot.series.observations import Observations
from longboot.series.options import Options
from longboot.series.preparation import prepare
from longboot.series.tables.extent import find_table
from longboot.series.tables.selection import select_series
from longboot.series.times.timeline import read_timeline

EXAMPLES = {
    "nile": "yearly minima of the Nile, 622 to 1284: Toussoun (1925), "
    "from R's waveslim (BSD 3-clause licence)"
}
"""The shipped series, each with its credit."""


def read_series(source: str, options: Options | None = None) -> TimeSeries:
    """Read one series from a path, from "-" for standard input, or from a shipped example."""
    with suppress(MemoryError):  # Leaving the block frees what was read.
        return _read_series(source, options or Options())
    name = "standard input" if source == "-" else source
    raise InputError(
        f"there is not enough memory to read {name}; save only the rows and columns that you need"
    )


def _read_series(source: str, options: Options) -> TimeSeries:
    data, source, notes = _fetch(source)
    table = find_table(read_grid(data, source, options), options)
    chosen = select_series(table, options)
    rows = _filled_rows(chosen.values)
    notes += chosen.notes
    if dropped := len(chosen.values.cells) - (rows.stop - rows.start):
        notes.append(f"{plural(dropped, 'row')} without a value left out at the ends")
    column = _cut(chosen.values, rows)
    values, _ = without_codes(_read_values(column, table.delimiter == ";"), (), column.error)
    if len(values) > 1 and np.nanmin(values) == np.nanmax(values):
        fix = "a constant has no memory: give a series"
        raise column.error(0, f"every value of {chosen.name} is {values[0]:g}; {fix}")
    times = _cut(chosen.times, rows) if chosen.times and len(values) > 1 else None
    timeline = read_timeline(times) if times else None
    lines = np.array(column.lines)
    given = Observations(values, timeline, times or column, source, chosen.name, notes, lines)
    return prepare(given, options)


def _read_values(column: Column, commas_expected: bool) -> Floats:
    values = np.full(len(column.cells), np.nan)
    rows = [row for row, cell in enumerate(column.cells) if not is_missing(cell)]
    cells, lines = [column.cells[row] for row in rows], [column.lines[row] for row in rows]
    present = replace(column, cells=cells, lines=lines)
    values[rows] = read_numbers(present, commas_expected=commas_expected)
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
