"""The program that turns a workbook's sheets into rows of text, with calamine or else `xlsx`.

`workbooks` runs it, and exchanges marshalled values with it on standard input and output. It
imports nothing large, so that it starts at once and its memory can be capped.
"""

import functools
import io
import marshal
import re
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
)

from longboot.errors import InputError
from longboot.series.cells import guards, xlsx
from longboot.series.cells.grid import LIKE_THOUSANDS, Row, tidied
from longboot.series.cells.parts import find_part

_LIKE_THOUSANDS = re.compile(LIKE_THOUSANDS)
_tidied = functools.lru_cache(maxsize=256)(tidied)  # Cells that repeat a string share one copy.


def main() -> None:
    """Answer one request with a refusal or '', the sheets' names, and their rows by name."""
    data, source, wanted, memory = marshal.loads(sys.stdin.buffer.read())
    _cap_memory(memory)
    try:
        answer = ("", *_read_sheets(data, source, wanted))
    except InputError as error:
        answer = (str(error), [], {})
    sys.stdout.buffer.write(marshal.dumps(answer))


def _cap_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # The cap is already lower, or the system has none.
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def _read_sheets(
    data: bytes, source: str, wanted: str | None
) -> tuple[list[str], dict[str, list[Row]]]:
    book = _open(data, source)
    names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    chosen = names if wanted is None else [find_part(book.sheet_names, wanted, "sheet", source)]
    tally = guards.WorkbookTally(source)
    is_xlsx = xlsx.is_xlsx(data)
    sparse = is_xlsx and xlsx.has_far_cells(data)
    sheets = {}
    for name in chosen:
        rows = [] if sparse else _values(book.get_sheet_by_name(name), source)
        has_times = time in set(map(type, chain.from_iterable(rows)))
        if has_times and not is_xlsx:
            _refuse_lost_dates(rows, source)
        values = xlsx.stream_rows(data, name) if sparse or (is_xlsx and has_times) else rows
        sheets[name] = list(tally.counted(map(_row_text, values)))
    return names, sheets


def _open(data: bytes, source: str) -> CalamineWorkbook:
    with suppress(CalamineError):
        return CalamineWorkbook.from_filelike(io.BytesIO(data))
    # Calamine gives the cause of a failure only if a file's extension tells it the format.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "book.ods" if data.startswith(b"PK") else "book.xls")
        path.write_bytes(data)
        try:
            return CalamineWorkbook.from_path(path)
        except CalamineError as error:
            # A password turns an .xlsx file into a container like that of an .xls file.
            if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in data:
                raise InputError(f"{source} is encrypted; save a copy without a password") from None
            if "limit" in str(error):
                raise MemoryError from None
            raise


def _values(sheet: CalamineSheet, source: str) -> list[list[Any]]:
    """Return a sheet's rectangle of values, from A1."""
    if sheet.end is None:
        return []
    guards.check_shape(sheet.end[0] + 1, sheet.end[1] + 1, source)
    return sheet.to_python(skip_empty_area=False)


def _refuse_lost_dates(rows: list[list[Any]], source: str) -> None:
    """Refuse dates before the workbook's epoch, of which calamine gives only the time of day.

    They show as repeated midnights, among later dates or at the start of their rows.
    """
    for line, (above, below) in enumerate(pairwise(rows), 1):
        for place, cell in enumerate(above):
            if cell == below[place] == time() and (
                not any(above[:place]) or isinstance(rows[-1][place], date)
            ):
                raise InputError(
                    f"{source}, line {line}: a date is too early for this format to give it; "
                    "save the workbook as .ods or CSV"
                )


def _row_text(values: Iterable[object]) -> Row:
    """Return a row's cells, without the blanks that calamine adds to fill its rectangle."""
    row = list(values)
    while row and row[-1] == "":
        row.pop()
    return tuple(map(_cell_text, row))


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if _LIKE_THOUSANDS.match(text) else text
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return _tidied(str(value))


if __name__ == "__main__":
    main()
