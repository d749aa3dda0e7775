"""Finding the table among a file's titles, comments and footers."""

import re
from collections import Counter
from dataclasses import dataclass

from longboot.errors import InputError, plural
from longboot.series.cells import guards
from longboot.series.cells.grid import Grid, Row, spread
from longboot.series.cells.text import is_comment
from longboot.series.dates import is_date
from longboot.series.numbers import Column, is_missing, is_number

_MISTYPED_NUMBER = re.compile(r"[-+<>~]?[\d.,]+\S{0,3}")


@dataclass(frozen=True)
class Table:
    """The cells of a file's data, as text.

    Attributes
    ----------
    columns : list of Column
        A column without a header has the name ''.
    delimiter : str
        What separated the cells: a space for any run of blanks, or '' if nothing did.
    notes : list of str
        What was left out or assumed.
    """

    columns: list[Column]
    delimiter: str
    notes: list[str]


def _is_datum(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def find_table(grid: Grid) -> Table:
    """Return the first table in a grid."""
    rows, source, delimiter, notes = grid.rows, grid.source, grid.delimiter, grid.notes
    lines = [line for line, row in enumerate(rows, 1) if row != ("#",) and not _is_comment_row(row)]
    rows = [rows[line - 1] for line in lines]
    sample = [row for row in spread([row for row in rows if any(row)]) if any(map(_is_datum, row))]
    if not sample:
        state = "holds no numbers" if any(map(any, rows)) else "is empty"
        raise InputError(f"{source} {state}; give a table with one observation on each line")
    found = Counter(place for row in sample for place, cell in enumerate(row) if _is_datum(cell))
    places = sorted(place for place, times in found.items() if times >= max(found.values()) / 2)
    first, last = _extent(rows, places)
    if footer := [line for line, row in zip(lines[last:], rows[last:], strict=True) if any(row)]:
        notes = [
            *notes,
            f"{plural(len(footer), 'line')} of text left out after the data, from line {footer[0]}",
        ]
    width = Counter(map(len, sample)).most_common(1)[0][0]
    if delimiter and not any(row[-1] for row in sample):
        width -= 1  # every line ends with a separator
    names = _header(rows[:first], width, delimiter)
    width = max(width, len(names), places[-1] + 1)
    rows, lines = rows[first:last], lines[first:last]
    guards.check_shape(len(rows), width, source)
    for line, row in zip(lines, rows, strict=True):
        if len(row) != width or not any(row):
            _check_odd_row(row, width, delimiter, f"{source}, line {line}")
    names = (*names, *[""] * width)
    columns = [
        Column(source, names[place], _cells_at(place, rows), lines) for place in range(width)
    ]
    return Table(columns, delimiter, notes)


def _cells_at(place: int, rows: list[Row]) -> list[str]:
    """Return a column's cells, with a blank for each row that stops short of it."""
    return [row[place] if place < len(row) else "" for row in rows]


def _is_comment_row(row: Row) -> bool:
    return bool(row) and row[0][:1] == "#" and is_comment(row[0])


def _extent(rows: list[Row], places: list[int]) -> tuple[int, int]:
    """Return where the data start and stop, counting the damaged rows that adjoin them."""

    def cells(row: Row) -> list[str]:
        return [row[place] if place < len(row) else "" for place in places]

    def whole(row: Row) -> bool:
        return any(map(_is_datum, cells(row))) and all(
            _is_datum(cell) or is_missing(cell) for cell in cells(row)
        )

    def damaged(row: Row) -> bool:
        lead, *rest = cells(row)
        if re.match(r"\d", lead) and any(map(_is_datum, rest)):
            return True
        return _is_datum(lead) or bool(
            _MISTYPED_NUMBER.fullmatch(lead) or (lead and is_missing(lead))
        )

    first = next((index for index, row in enumerate(rows) if whole(row)), 0)
    last = next(
        (index + 1 for index in reversed(range(len(rows))) if whole(rows[index])), len(rows)
    )
    if len(rows[first]) > 1 and rows[first] == ("", *map(str, range(len(rows[first]) - 1))):
        first += 1  # pandas numbers the columns that have no name
    while first > 0 and damaged(rows[first - 1]):
        first -= 1
    while last < len(rows) and damaged(rows[last]):
        last += 1
    return first, last


def _header(above: list[Row], width: int, delimiter: str) -> Row:
    """Return the last row above the data that is not a rule or a row of units.

    R gives its row names no heading, so a header may be one cell short.
    """
    for row in reversed(above):
        if any(re.search(r"\w", cell) and not re.fullmatch(r"[(\[].*[)\]]", cell) for cell in row):
            if delimiter == " " and len(row) not in (width, width - 1):
                return ()
            return ("", *row) if delimiter and len(row) == width - 1 else row
    return ()


def _check_odd_row(row: Row, width: int, delimiter: str, where: str) -> None:
    """Refuse a row that is blank, or whose cells cannot be matched with the columns."""
    if not any(row):
        raise InputError(
            f"{where}: a blank line is a gap in the series; "
            "fill it, or delete it if nothing is missing"
        )
    if delimiter and (any(row[width:]) or (delimiter == " " and width > 2)):
        raise InputError(
            f"{where}: found {plural(len(row), 'cell')} where other lines have {width}; "
            "give every line the same columns, and put quotation marks around a cell that holds "
            "the separator"
        )
