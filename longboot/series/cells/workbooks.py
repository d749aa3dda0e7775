"""Reading the sheets of an Excel workbook as rows of text."""

import functools
import io
import re
import warnings

from longboot.errors import InputError
from longboot.series.cells import guards


def read_sheets(data: bytes, source: str) -> dict[str, list[tuple[str, ...]]]:
    """Return the rows of each sheet of an .xlsx file, by the sheet's name.

    Raises
    ------
    InputError
        If the workbook is damaged, or is over a limit. The message calls it `source`.
    """
    import openpyxl

    sheets, tally = {}, guards.WorkbookTally(source)
    try:
        guards.check_archive(data, source)
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # The range that a sheet declares may be far too large.
                rows = (tuple(map(_cell_text, row)) for row in sheet.iter_rows(values_only=True))
                sheets[sheet.title] = list(tally.counted(rows))
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged archive can raise nearly anything
        raise InputError(
            f"{source} is not a readable Excel workbook; save it as .xlsx or CSV"
        ) from None
    return sheets


def _cell_text(value: object) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and re.search(r"\.\d{3}$", str(value)):
        return f"{value}0"  # a stored number is never ambiguous, as the text 1.234 can be
    return _tidied(str(value))


@functools.lru_cache(maxsize=256)  # The cells that repeat a long string share one copy of it.
def _tidied(text: str) -> str:
    return " ".join(text.replace("\u2212", "-").split())
