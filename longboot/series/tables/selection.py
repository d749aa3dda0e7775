"""Finding a table's column of values and its column of times."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from longboot.errors import InputError, suggest
from longboot.series.cells.grid import spread
from longboot.series.dates import is_date, month_number
from longboot.series.numbers import Column, is_missing, is_number
from longboot.series.options import Options
from longboot.series.tables.extent import Table
from longboot.series.times.timeline import YEAR

_TIME = re.compile(
    r"date|datum|fecha|time|datetime|timestamp|zeit|period|index|obs|week|month|quarter|day", re.I
)
_PARTS = {
    "month": re.compile(r"month|mon?|monat|mois|mes", re.I),
    "quarter": re.compile(r"quarter|qtr|quartal", re.I),
    "day": re.compile(r"day|dy|tag|jour|d[ií]a", re.I),
    "hour": re.compile(r"hour|hr|stunde|heure|hora", re.I),
}


@dataclass(frozen=True)
class Selection:
    """The cells of one series.

    Attributes
    ----------
    name : str
        What the output calls the series.
    values : Column
        Its values as they were written, missing ones too.
    times : Column or None
        The time of each, as a date or a number that `read_timeline` reads.
    notes : list of str
        What was left out or assumed, including the table's own notes.
    """

    name: str
    values: Column
    times: Column | None
    notes: list[str]


def select_series(table: Table, options: Options) -> Selection:
    """Return the series that `Options.where`, `Options.time` and `Options.column` ask for."""
    times, candidates = _separate_time(table)
    chosen = _choose(table, candidates, options.column)
    return Selection(_label(table, chosen), chosen, None if times is chosen else times, table.notes)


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
