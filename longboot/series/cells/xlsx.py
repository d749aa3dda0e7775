"""Reading the .xlsx files that calamine cannot, with the slower openpyxl.

Calamine allocates the whole rectangle around a sheet's cells, however few they are, and it gives a
date before the workbook's epoch (1900 or 1904) as a bare time of day.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from typing import IO

from longboot import limits

_CHUNK_BYTES = 2**20
_XLSX_SHEET = re.compile(r"worksheets/[^/]+\.xml$", re.I)
_FILLED_CELL = re.compile(rb' r="([A-Z]{1,7})(\d{1,12})"[^<>]*(?<!/)><[^/]')


def is_xlsx(data: bytes) -> bool:
    """Tell whether a workbook keeps its sheets as Excel's XML."""
    if not data.startswith(b"PK"):
        return False
    return any(map(_XLSX_SHEET.search, zipfile.ZipFile(io.BytesIO(data)).namelist()))


def has_far_cells(data: bytes) -> bool:
    """Tell whether the rectangle from A1 to some sheet's farthest values is too large to hold."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for name in filter(_XLSX_SHEET.search, archive.namelist()):
            with archive.open(name) as sheet:
                rows, columns = _farthest_cells(sheet)
            if rows * columns > limits.MAX_WORKBOOK_CELLS or rows > limits.MAX_WORKBOOK_ROWS:
                return True
    return False


def stream_rows(data: bytes, name: str) -> Iterable[Iterable[object]]:
    """Return a sheet's rows, which are read one at a time as they are asked for."""
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
        sheet = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]
    sheet.reset_dimensions()  # The range that a sheet declares may be far too large.
    return sheet.iter_rows(values_only=True)


def _farthest_cells(sheet: IO[bytes]) -> tuple[int, int]:
    """Return the last row and the last column, from 1, in which a sheet's XML has a value."""
    last_row, columns, tail = 0, {b""}, b""
    while chunk := sheet.read(_CHUNK_BYTES):
        if found := _FILLED_CELL.findall(tail + chunk):
            letters, rows = zip(*found, strict=True)
            last_row = max(last_row, *map(int, set(rows)))
            columns.update(letters)
        tail = chunk[-200:]  # A tag may lie across two chunks.
    last_column = 0
    for letter in max(columns, key=lambda letters: (len(letters), letters)):
        last_column = 26 * last_column + letter - ord("A") + 1
    return last_row, last_column
