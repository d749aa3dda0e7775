"""A data file that is over a limit is refused, in a process whose memory is capped."""

import gzip
import io
import random
import subprocess
import sys
import zipfile

import openpyxl
import pytest
import xlwt

from longboot import limits
from longboot.errors import InputError
from longboot.series.cells.guards import WorkbookTally
from longboot.series.reading import read_series

CAPPED = """
import resource, sys
import psutil
from longboot.errors import InputError
from longboot.series.reading import read_series

cap = psutil.Process().memory_info().vms + int(sys.argv[2]) * 10**6
resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
try:
    print(len(read_series(sys.argv[1]).values), "values")
except InputError as error:
    print(error)
"""
NAMESPACE = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
STRINGS_TYPE = (
    '<Override PartName="/xl/sharedStrings.xml" ContentType="application/vnd.openxmlformats-'
    'officedocument.spreadsheetml.sharedStrings+xml"/></Types>'
)
needs_a_cap = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces RLIMIT_AS")


def read_capped(source, megabytes=400, **options):
    """Read a file with only so much memory beyond what the imports took, and give the outcome."""
    command = [sys.executable, "-c", CAPPED, str(source), str(megabytes)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def workbook(rows, before="", string="", prologue=""):
    """An .xlsx file with this XML for its rows, and one shared string."""
    empty, file = io.BytesIO(), io.BytesIO()
    openpyxl.Workbook().save(empty)
    with zipfile.ZipFile(empty) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", STRINGS_TYPE)
    parts["xl/sharedStrings.xml"] = f"{prologue}<sst {NAMESPACE}><si><t>{string}</t></si></sst>"
    parts["xl/worksheets/sheet1.xml"] = (
        f"<worksheet {NAMESPACE}>{before}<sheetData>{rows}</sheetData></worksheet>"
    )
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return file.getvalue()


def numbers(count, more="", first=1):
    """Rows with a number in column A. In `more`, {0} is the row's number."""
    form = '<row r="{0}"><c r="A{0}"><v>{1}</v></c>' + more + "</row>"
    return "".join(form.format(row, row * row % 11) for row in range(first, first + count))


def nested_entities():
    levels = "".join(f'<!ENTITY e{k + 1} "{f"&e{k};" * 10}">' for k in range(9))
    prologue = f'<!DOCTYPE sst [<!ENTITY e0 "xxxxxxxxxx">{levels}]>'
    return workbook(numbers(20), string="&e9;", prologue=prologue)


def ods_with_a_far_corner():
    cell = '<table:table-cell office:value-type="float" office:value="1"/>'
    content = (
        f'<table:table table:name="Data"><table:table-row>{cell}</table:table-row>'
        '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/>'
        "</table:table-row><table:table-row>"
        '<table:table-cell table:number-columns-repeated="16000"/>'
        f"{cell}</table:table-row></table:table>"
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", content)
    return file.getvalue()


def xls_with_a_far_corner():
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Data")
    sheet.write(0, 0, 1)
    sheet.write(65_535, 255, 2)
    book.save(file)
    return file.getvalue()


FAR_HEADING = '<row r="1"><c r="XFD1" t="s"><v>0</v></c></row>'
FILES = {
    "far-off cells": (
        lambda: workbook(numbers(10_000, '<c r="XFD{0}"><v>1</v></c>')),
        "limit of 10,000,000 cells; delete stray cells",
    ),
    "a far-off heading": (
        lambda: workbook(FAR_HEADING + numbers(10_000, first=2), string="note"),
        "10,000 rows of 16,384 columns, is over the limit",
    ),
    "a far-off row": (
        lambda: workbook(numbers(20) + numbers(1, first=2_000_000_000)),
        "limit of 2,000,000 rows",
    ),
    "a huge declared range": (
        lambda: workbook(numbers(20), before='<dimension ref="A1:XFD1048576"/>'),
        "20 values",
    ),
    "one stray cell": (
        lambda: workbook(numbers(20) + '<row r="99999"><c r="XFD99999"/></row>'),
        "20 values",
    ),
    "a value in the far corner": (
        lambda: workbook(
            numbers(20) + '<row r="99999"><c r="XFD99999" t="s"><v>0</v></c></row>', string="note"
        ),
        "20 values",
    ),
    "the far corner of an .ods": (ods_with_a_far_corner, "delete stray cells"),
    "the far corner of an .xls": (xls_with_a_far_corner, "delete stray cells"),
    "a gzip bomb": (
        lambda: gzip.compress(b"1\n" * 10**6) * 1000,
        "limit of 250,000,000 bytes when unpacked",
    ),
    "a repeated string": (
        lambda: workbook(numbers(40_000, '<c t="s"><v>0</v></c>'), string="word " * 6000),
        "needs too much memory to read",
    ),
    "a zip bomb": (
        lambda: workbook(numbers(20), before="<a/>" * 10_000_000),
        "limit of 100 times its size when unpacked",
    ),
    "nested entities": (nested_entities, "not a readable workbook"),
    "many lines": (lambda: b"1\n" * 20_000_000, "limit of 11,000,000 lines"),
    "an enormous line": (
        lambda: b"a\r\n1\r\n" + b"12," * 20_000_000,
        "line 3 is over the limit of 1,000,000 bytes",
    ),
    "a long run of blanks": (
        lambda: b"1\n2\n4\n3\n" * 5 + b"1" + b" " * 900_000 + b"x\n",
        "20 values",
    ),
    "a long cell": (
        lambda: b"a,b\n1,2\n3," + b"x" * 200_000,
        "line 3: a cell is over the limit of 131,072 characters",
    ),
    "many columns": (
        lambda: (b"12;" * 200_000 + b"\n") * 50,
        "line 1 is over the limit of 16,384 columns",
    ),
    "many cells": (lambda: (b"12;" * 999 + b"12\n") * 26_000, "limit of 25,000,000 cells"),
    "a wide header": (
        lambda: b"a;" * 16_000 + b"\n" + b"1;2\n" * 100_000,
        "100,000 rows of 16,001 columns, is over the limit",
    ),
}


@needs_a_cap
@pytest.mark.parametrize("name", FILES)
def test_a_file_is_read_or_refused_in_little_memory(name, tmp_path):
    make, outcome = FILES[name]
    (tmp_path / "data").write_bytes(make())
    assert outcome in read_capped(tmp_path / "data")
    (tmp_path / "data").unlink()


@needs_a_cap
def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "data").open("wb") as file:
        file.truncate(limits.MAX_DATA_BYTES + 1)
    assert "limit of 250,000,000 bytes" in read_capped(tmp_path / "data", megabytes=50)


@needs_a_cap
@pytest.mark.parametrize("source", ["-", "/dev/stdin"])
def test_endless_input_is_refused(source):
    with subprocess.Popen(["yes", "1.5"], stdout=subprocess.PIPE) as endless:
        assert "limit of 250,000,000 bytes" in read_capped(source, stdin=endless.stdout)


@needs_a_cap
def test_a_million_rows_are_read_and_a_lack_of_memory_is_named(tmp_path):
    draw = random.Random(1).random
    (tmp_path / "data").write_bytes("".join(f"{k},{draw()}\n" for k in range(10**6)).encode())
    assert read_capped(tmp_path / "data", megabytes=700) == "1000000 values\n"
    assert "not enough memory to read" in read_capped(tmp_path / "data", megabytes=100)


@pytest.mark.parametrize(
    ("limit", "size", "data"),
    [
        ("MAX_DATA_BYTES", 16, b"1;5\n2;3\n3;9\n4;2\n"),
        ("MAX_DATA_LINES", 4, b"5\r\n3\r\n9\r\n2\r\n"),
        ("MAX_LINE_BYTES", 5, b"5\r3.0e0\r9\r2"),
        ("MAX_DATA_COLUMNS", 2, b"1 5\n2 3\n3 9\n4 2"),
        ("MAX_DATA_CELLS", 8, b"1;5\n2;3\n3;9\n4;2"),
    ],
)
def test_a_file_at_a_limit_is_read(limit, size, data, tmp_path, monkeypatch):
    (tmp_path / "data").write_bytes(data)
    monkeypatch.setattr(limits, limit, size)
    assert read_series(str(tmp_path / "data")).values.tolist() == [5, 3, 9, 2]
    monkeypatch.setattr(limits, limit, size - 1)
    with pytest.raises(InputError, match=f"over the limit of {size - 1} "):
        read_series(str(tmp_path / "data"))


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path, monkeypatch):
    (tmp_path / "data").write_bytes(workbook(numbers(1000)))
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 40_000)
    with pytest.raises(InputError, match="40,000 bytes when unpacked"):
        read_series(str(tmp_path / "data"))


@pytest.mark.parametrize(
    ("limit", "size", "unit"),
    [
        ("MAX_WORKBOOK_ROWS", 3, "rows"),
        ("MAX_WORKBOOK_CELLS", 7, "cells"),
        ("MAX_DATA_BYTES", 11, "characters"),
    ],
)
def test_a_workbooks_sheets_are_counted_together(limit, size, unit, monkeypatch):
    monkeypatch.setattr(limits, limit, size)
    tally, sheet = WorkbookTally("data"), [("ab", "c")] * 2
    assert list(tally.counted(sheet)) == sheet
    with pytest.raises(InputError, match=f"limit of {size} {unit}"):
        list(tally.counted(sheet))
