"""Cutting a text file or a workbook into columns, without the titles and comments around them."""

import csv
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

from longboot.errors import InputError, plural
from longboot.files import decode
from longboot.series import guards
from longboot.series.dates import is_date
from longboot.series.numbers import Column, is_missing, is_number
from longboot.series.workbooks import read_sheets

Row = tuple[str, ...]
T = TypeVar("T")

_COMMENT = re.compile(r'"?(#|//|%)')
_WORD = re.compile(r'"([^"]*)"|(\S+(?: \d\d?:\d\d\S*)?)')
_SPACED_NUMBERS = re.compile(r'[-+"]?\d[-\d/."]*(,\d+)?( +[-+]?[\d.]+(,\d+)?)+')
_ONE_NUMBER = re.compile(r"[-+]?(\d+|\d{1,3}([., ]\d{3})+)([.,]\d+)?([eE][-+]?\d+)?( ?[%€])?")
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


def spread(items: Sequence[T]) -> Sequence[T]:
    """Return a few hundred items from all over, which is enough to judge a file's layout."""
    return items[:: len(items) // 200 + 1]


def read_table(data: bytes, source: str) -> Table:
    """Find the table in the bytes of a text file or a workbook. Errors call it `source`."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        rows, notes = _workbook_rows(data, source)
        return _trim(rows, source, "", notes)
    guards.check_lines(data, source)
    lines = decode(data.replace(b"\r\r\n", b"\n"), source).split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0]):
        delimiter, lines[0] = declared[1], ""
    else:
        delimiter = _find_delimiter(lines)
    notes = []
    split = [
        line.strip()
        for line in spread(lines)
        if re.search(r"\d[, ]\d", line) and is_number(line.strip())
    ]
    if split and not delimiter:
        notes.append(f"a line such as '{split[0]}' is read as one number, not as two columns")
    return _trim(_text_rows(lines, delimiter, source), source, delimiter, notes)


def _workbook_rows(data: bytes, source: str) -> tuple[list[Row], list[str]]:
    sheets = read_sheets(data, source)
    filled = [
        name
        for name, rows in sheets.items()
        if sum(any(map(is_number, row)) for row in spread(rows)) > 2
    ]
    if len(filled) > 1:
        raise InputError(
            f"{source} has numbers on several sheets ({', '.join(filled)}); "
            "save one sheet by itself"
        )
    name = next(iter(filled or sheets), "")
    return sheets.get(name, []), [f"read from the sheet '{name}'"] if len(sheets) > 1 else []


def _is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line)) and (
        line == "#" or not re.match(r"#(N/?[AV]|[A-Z/0]+[!?])", line)
    )


def _find_delimiter(lines: list[str]) -> str:
    """Return the separator. A space stands for any run of blanks, and '' for a single column."""
    content = [
        line.strip(" ")
        for line in spread(lines)
        if re.search(r"\d", line) and not _is_comment(line)
    ]
    content = [re.sub(r'"[^"]*"', '"0"', line) for line in content]

    def mostly(pattern: str | re.Pattern[str]) -> bool:
        return sum(bool(re.fullmatch(pattern, line)) for line in content) > len(content) / 2

    for delimiter in ";\t|":
        if mostly(f".*[{delimiter}].*"):
            return delimiter
    top = [line.strip() for line in lines[:200] if line.strip() and not _is_comment(line)]
    header = next(
        (above for above, line in pairwise(["", *top]) if _ONE_NUMBER.fullmatch(line)), ""
    )
    if mostly(_ONE_NUMBER) and not _start_with_index(top):
        return "," if re.fullmatch(r"[^,]*,[^ ,][^,]*", header) and mostly(".*,.*") else ""
    if mostly(".*,.*") and not mostly(_SPACED_NUMBERS):
        return ","
    return " " if mostly(r".*\S +\S.*") and not mostly(r"[$€£¥] \S+") else ""


def _start_with_index(lines: list[str]) -> bool:
    """Tell whether the lines start with an index, as '622,1157' and '623,1088' do."""
    starts = [int(start[1]) for line in lines if (start := re.match(r"(-?\d{1,18})[, ]", line))]
    moves = Counter(after - before for before, after in pairwise(starts))
    return any(move != 0 and times > 0.75 * moves.total() for move, times in moves.items())


def _text_rows(lines: list[str], delimiter: str, source: str) -> list[Row]:
    """Return a row for each line. A line that continues a quoted cell becomes a comment."""
    lines = [
        "#" if line.lstrip()[:1] in "#/%" and _is_comment(line.lstrip()) else line for line in lines
    ]
    if not delimiter:
        return [(line.strip().strip('"').strip(),) for line in lines]
    if delimiter == " ":
        guards.check_widths((len(line.split()) for line in lines), source)
        return [
            tuple(map("".join, _WORD.findall(line)) if '"' in line or ":" in line else line.split())
            for line in lines
        ]
    guards.check_widths((line.count(delimiter) + 1 for line in lines), source)
    rows: list[Row] = []
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if reader.line_num - len(rows) > 1 and (
                not any(row[:-1]) or reader.line_num - len(rows) > 5
            ):
                raise csv.Error
            rows.append(tuple(map(str.strip, row)))
            rows += [("#",)] * (reader.line_num - len(rows))
    except csv.Error:
        problem = "a quotation mark is not closed; remove it"
        if len(lines[len(rows)]) > (longest := csv.field_size_limit()):
            problem = f"a cell is over the limit of {longest:,} characters; shorten it"
        raise InputError(f"{source}, line {len(rows) + 1}: {problem}") from None
    return rows


def _is_datum(cell: str) -> bool:
    return is_number(cell) or is_date(cell)


def _trim(rows: list[Row], source: str, delimiter: str, notes: list[str]) -> Table:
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
    return bool(row) and row[0][:1] == "#" and _is_comment(row[0])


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
