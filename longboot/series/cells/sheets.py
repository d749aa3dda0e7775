"""The program that turns a workbook's sheets into rows of text, with calamine.

`workbooks` runs it, and exchanges marshalled values with it on standard input and output. It
imports nothing large, so that it starts at once and its memory can be capped.
"""

import functools
import io
import marshal
import re
import sys
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, time
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
)

from longboot.errors import InputError
from longboot.series.cells import guards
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
    return names, {
        name: list(tally.counted(_rows(book.get_sheet_by_name(name), source))) for name in chosen
    }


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


def _rows(sheet: CalamineSheet, source: str) -> Iterator[Row]:
    """Yield a sheet's rows from its first, each from column A to its last cell that is filled."""
    if sheet.end is None:
        return
    guards.check_sheet(sheet.end[0] + 1, sheet.end[1] + 1, source)
    for row in sheet.to_python(skip_empty_area=False):
        while row and row[-1] == "":
            row.pop()
        yield tuple(map(_cell_text, row))


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        return f"{text}0" if _LIKE_THOUSANDS.match(text) else text
    if isinstance(value, datetime) and value.time() == time():
        return str(value.date())
    return _tidied(str(value))


if __name__ == "__main__":
    main()
