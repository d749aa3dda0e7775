"""A file as people save it gives the clean file's series, or a refusal that names the line."""

import io
from datetime import date, datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from longboot.errors import InputError, LongbootWarning
from longboot.series.options import Options
from longboot.series.reading import read_series

VALUES = [11.5, -0.25, 1304.75, 9.0, 12.5, 7.25, 30.5, 2.0, 18.75, 4.5, 6.25, 21.0, 3.5, 15.25]
YEARS = range(1990, 2004)
MONTHS = [date(1999 + (month + 6) // 12, (month + 6) % 12 + 1, 1) for month in range(14)]
DAYS = [date(2020, 2, 20) + timedelta(days) for days in range(14)]
HOURS = [datetime(2020, 1, 1, 20) + timedelta(hours=hours) for hours in range(14)]
CALENDARS = {
    "year": YEARS,
    "quarter": [f"{2000 + quarter // 4}Q{quarter % 4 + 1}" for quarter in range(14)],
    "month": MONTHS,
    "week": [date(2020, 12, 4) + timedelta(weeks=weeks) for weeks in range(14)],
    "day": DAYS,
    "business day": np.busday_offset("2021-03-01", np.arange(14)),
    "hour": HOURS,
    "observation": range(1, 15),
}


def lines(form, times=YEARS):
    return "".join(
        form.format(t=t, v=v, i=i) + "\n"
        for i, (t, v) in enumerate(zip(times, VALUES, strict=True), 1)
    )


@pytest.fixture
def read(tmp_path):
    def read(content, column=None):
        path = tmp_path / "data"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_series(str(path), Options(column=column))

    return read


LAYOUTS = {
    "bare": lines("{v}"),
    "no header": lines("{t},{v}"),
    "tabs": "year\tlevel\n" + lines("{t}\t{v}"),
    "aligned": "year   level\n-----------\n" + lines("  {t} {v:9}"),
    "semicolons": "Jahr;Pegel\n" + lines("{t};{v}").replace(".", ","),
    "decimal commas alone": "level\n" + lines("{v}").replace(".", ","),
    "decimal commas and spaces": lines("{t} {v}").replace(".", ","),
    "all quoted": '"year","level"\n' + lines('"{t}","{v}"'),
    "thousands": lines('{t},"{v:,}"'),
    "titles": "Nile, 1990 on\nStation,1234\n\n# by hand\nyear,level\n"
    + lines("{t},{v}")
    + ",\nSource: a book\n",
    "trailing separators": "year,level\n" + lines("{t},{v},"),
    "write.csv": '"","year","level"\n' + lines('"{i}",{t},{v}'),
    "write.table": '"level"\n' + lines('"{i}" {v}'),
    "pandas": ",0\n" + lines("{t},{v}"),
    "declared separator": "sep=;\n" + lines("{t};{v}"),
    "doubled line ends": lines("{t},{v}").replace("\n", "\r\r\n"),
    "date in parts": "year,month,level\n" + lines("{t.year},{t:%b},{v}", MONTHS),
    "date and time apart": "date,time,level\n" + lines("{t:%d.%m.%Y,%H:%M},{v}", HOURS),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_values(read, layout):
    assert read(LAYOUTS[layout]).values.tolist() == VALUES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(read, encoding):
    series = read(("année,débit\n" + lines("{t},{v}")).encode(encoding))
    assert (series.column, series.step, series.values.tolist()) == ("débit", "year", VALUES)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m",
        "%Y%m",
        "%Y.%m",
        "%YM%m",
        "%m/%Y",
        "%b-%y",
        "%B %Y",
        "%d/%m/%Y",
        "%m/%d/%y",
        '"%b %d, %Y"',
    ],
)
def test_spellings_of_a_month(read, form):
    series = read("when,level\n" + lines(f"{{t:{form}}},{{v}}", MONTHS))
    assert (series.step, series.values.tolist()) == ("month", VALUES)
    np.testing.assert_allclose(series.times, 1999.5 + np.arange(14) / 12)


@pytest.mark.parametrize("step", CALENDARS)
def test_calendars_are_reversed_and_checked(read, step):
    rows = lines("{t},{v}", CALENDARS[step]).splitlines(keepends=True)
    series = read("".join(reversed(rows)))
    assert (series.step, series.values.tolist(), series.notes) == (
        step,
        VALUES,
        ["newest first, so reversed"],
    )
    skipped = 5 if step == "business day" else 1  # A shorter absence is a holiday.
    with pytest.raises(InputError, match=r"line 8: .* gap"):
        read("".join(rows[:7] + rows[7 + skipped :]))
    with pytest.raises(InputError, match=r"line 9: .* repeats"):
        read("".join(rows[:8] + rows[7:]))


@pytest.mark.parametrize("form", ["{v}", "{t},{v}"])
@pytest.mark.parametrize(
    ("cell", "cause"),
    [("", "gap"), ("NA", "gap"), ("nan", "gap"), ("#N/A", "gap"), ("-9999", "missing value"),
     ("inf", "infinite"), ("high", "not a number"), ("1_0", "not a number"),
     ('"7,5"', "decimal mark")],
)  # fmt: skip
def test_a_bad_cell_is_refused_by_its_line(read, form, cell, cause):
    with pytest.raises(InputError, match=f"line 8: .*{cause}"):
        read("# comment\n\n" + lines(form).replace("7.25", cell))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("year,level\n", "no numbers"),
        ("3\n3\n3\n", "constant"),
        ("x\n1,234\n5,678\n2,500\n", "line 2: '1,234' is ambiguous"),
        ("x\n984\n1.157\n1.088\n", "line 3: '1.157' is ambiguous"),
        ("12x\n5\n7\n3\n", "line 1: '12x' is not a number"),
        (lines("{t},{v}").replace("7.25", "7,25"), "line 6: found 3 cells"),
        (lines("{t},{v}", DAYS).replace("2020-02-20", "2020-O2-20"), "line 1: .* not a date"),
        (lines("{t},{v}", DAYS).replace("02-29", "02-30"), "line 10: .* not a date"),
        ("01/01/2000,1.5\n01/02/2000,4\n01/03/2000,2\n", "ambiguous as to day and month"),
        (lines("{t},{v}").replace("1995", "1e308"), "line 6: '1e308' cannot be a time"),
        (lines("{t},{v}").replace("1995", "1e-320"), "line 6: '1e-320' cannot be a time"),
        (b"PK\x03\x04broken", "not a readable Excel workbook"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_choosing_a_column(read):
    content = "year,rain,flow\n" + lines("{t},{v},{v}1")
    with pytest.raises(InputError, match=r'several numeric columns.*\n.*"rain"`  \(11.5, -0.25, '):
        read(content)
    with pytest.raises(InputError, match="did you mean 'rain'"):
        read(content, "rian")
    assert read(content, "Rain").values.tolist() == read(content, "2").values.tolist() == VALUES


def test_missing_values_at_the_ends_are_left_out_with_a_note(read):
    series = read("year,level\n1989,NA\n" + lines("{t},{v}") + "2004,\n")
    assert (series.values.tolist(), series.times.tolist()) == (VALUES, list(YEARS))
    assert series.notes == ["2 rows without a value left out at the ends"]


def test_a_row_of_totals_is_left_out_with_a_note(read):
    series = read(lines("{t},{v}") + "Total,1446\n")
    assert series.values.tolist() == VALUES
    assert "line 15" in series.notes[0]


def test_a_guessed_code_page_is_announced(read):
    with pytest.warns(LongbootWarning, match="save it as UTF-8"):
        assert read(("год,сток\n" + lines("{t},{v}")).encode("cp1251")).values.tolist() == VALUES


def test_workbook(read):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [["Levels"], [], ["date", "level"], *zip(MONTHS, VALUES, strict=True)]:
        book.active.append(row)
    book.save(file)
    series = read(file.getvalue())
    assert (series.column, series.step, series.values.tolist()) == ("level", "month", VALUES)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.floats(-50, 50), min_size=3, max_size=20, unique=True), st.sampled_from(",\t |"))
def test_standard_input_gives_back_every_bit(values, delimiter):
    text = "".join(f"{day}{delimiter}{value:.17e}\n" for day, value in enumerate(values, 1))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        assert read_series("-", Options(column="2")).values.tolist() == values


def test_the_nile_example_yields_to_a_file_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nile = read_series("nile.csv")
    assert (len(nile.values), nile.values[0], nile.times[0], nile.times[-1]) == (
        663,
        1157,
        622,
        1284,
    )
    assert "Toussoun" in nile.notes[0]
    (tmp_path / "nile.csv").write_text(lines("{v}"))
    assert read_series("nile.csv").values.tolist() == VALUES


def test_a_blank_line_is_a_gap_only_if_something_may_be_absent(read):
    rows = lines("{t},{v}").splitlines(keepends=True)
    series = read("".join([*rows[:5], "\n", *rows[5:]]))
    assert (series.values.tolist(), series.notes) == (VALUES, ["1 blank line passed over"])
    assert read(lines("{v}\n")).values.tolist() == VALUES
    with pytest.raises(InputError, match="gap"):
        read("".join([*rows[:5], "\n", *rows[6:]]))


@pytest.mark.parametrize("flag", ["*", "#", " p", " (e)"])
def test_a_flag_after_a_value_is_left_out_with_a_note(read, flag):
    series = read("year,level\n" + lines("{t},{v}").replace("7.25", f"7.25{flag}"))
    assert series.values.tolist() == VALUES
    assert f"7.25{flag}" in series.notes[0]


@pytest.mark.parametrize("suffix", ["k", " M", "e"])
def test_a_multiplier_is_not_a_flag(read, suffix):
    with pytest.raises(InputError, match=r"line 7: .* not a number"):
        read("year,level\n" + lines("{t},{v}").replace("7.25", f"7.25{suffix}"))
