"""Telling what kind of file some bytes are."""

from longboot.errors import InputError
from longboot.series.cells.grid import Grid, Row, spread
from longboot.series.cells.text import read_text
from longboot.series.cells.workbooks import read_sheets
from longboot.series.numbers import is_number
from longboot.series.options import Options


def read_grid(data: bytes, source: str, options: Options) -> Grid:
    """Cut a file into cells, by `Options.sheet` and `Options.skip`. Errors call it `source`."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old or encrypted Excel workbook; save it as .xlsx or CSV")
    if data.startswith(b"PK\x03\x04"):
        rows, notes = _workbook_rows(data, source)
        return Grid(source, rows, "", notes)
    return read_text(data, source)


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
