"""Cutting a text file into cells."""

import csv
import re
from collections import Counter
from itertools import pairwise

from longboot.errors import InputError
from longboot.files import decode
from longboot.series.cells import guards
from longboot.series.cells.grid import Grid, Row, spread
from longboot.series.numbers import is_number

_COMMENT = re.compile(r'"?(#|//|%)')
_WORD = re.compile(r'"([^"]*)"|(\S+(?: \d\d?:\d\d\S*)?)')
_SPACED_NUMBERS = re.compile(r'[-+"]?\d[-\d/."]*(,\d+)?( +[-+]?[\d.]+(,\d+)?)+')
_ONE_NUMBER = re.compile(r"[-+]?(\d+|\d{1,3}([., ]\d{3})+)([.,]\d+)?([eE][-+]?\d+)?( ?[%€])?")


def read_text(data: bytes, source: str) -> Grid:
    """Cut a text file into cells. Errors call it `source`."""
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
    return Grid(source, _text_rows(lines, delimiter, source), delimiter, notes)


def is_comment(line: str) -> bool:
    """Tell whether a line is a comment, and not a spreadsheet's error such as #N/A."""
    return bool(_COMMENT.match(line)) and (
        line == "#" or not re.match(r"#(N/?[AV]|[A-Z/0]+[!?])", line)
    )


def _find_delimiter(lines: list[str]) -> str:
    """Return the separator. A space stands for any run of blanks, and '' for a single column."""
    content = [
        line.strip(" ") for line in spread(lines) if re.search(r"\d", line) and not is_comment(line)
    ]
    content = [re.sub(r'"[^"]*"', '"0"', line) for line in content]

    def mostly(pattern: str | re.Pattern[str]) -> bool:
        return sum(bool(re.fullmatch(pattern, line)) for line in content) > len(content) / 2

    for delimiter in ";\t|":
        if mostly(f".*[{delimiter}].*"):
            return delimiter
    top = [line.strip() for line in lines[:200] if line.strip() and not is_comment(line)]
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
        "#" if line.lstrip()[:1] in "#/%" and is_comment(line.lstrip()) else line for line in lines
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
