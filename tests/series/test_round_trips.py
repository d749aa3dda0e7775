"""A random series in a random layout comes back whole, or is refused. It is never another."""

import gzip
import io
import zipfile
from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
import pytest

from longboot.errors import InputError
from longboot.series.options import Options
from longboot.series.reading import read_series

pytestmark = pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
MARKS = ["NA", "NaN", "***", ".", "-99999", "-32768", "1e20"]
DATE_FORMS = {
    "year": ["%Y"],
    "month": ["%Y-%m", "%Y%m", "%YM%m", "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%b-%Y"],
    "day": ["%Y-%m-%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y"],
}


@dataclass
class Sheet:
    """A table of text, and the options that choose the series in it."""

    header: list
    rows: list
    options: Options


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def random_values(rng, n):
    noise = pick(rng, [rng.normal(size=n), rng.lognormal(size=n), rng.normal(size=n).cumsum()])
    return (pick(rng, [0, 15, 400]) + pick(rng, [1, 3, 20]) * noise).round(pick(rng, [1, 2, 4]))


def random_dates(rng, step, n):
    year, month = int(rng.integers(1850, 1980)), int(rng.integers(12))
    if step == "year":
        return [date(year + each, 1, 1) for each in range(n)]
    if step == "month":
        return [date(year + each // 12, each % 12 + 1, 1) for each in range(month, month + n)]
    if rng.random() < 0.5:
        return np.busday_offset(f"{year}-03-01", np.arange(n), roll="forward").tolist()
    return [date(year, month + 1, 1) + timedelta(each) for each in range(n)]


def other_cells(rng, n):
    return list(map(str, random_values(rng, n)))


def bare(rng, cells, step, dates):
    return Sheet(pick(rng, [[], ["level"]]), [[cell] for cell in cells], Options())


def dated(rng, cells, step, dates):
    form = pick(rng, DATE_FORMS[step])
    rows = [[day.strftime(form), cell] for day, cell in zip(dates, cells, strict=True)]
    return Sheet(pick(rng, [[], ["Date", "level"]]), rows[:: pick(rng, [1, -1])], Options())


def several_columns(rng, cells, step, dates):
    form, others = pick(rng, DATE_FORMS[step]), other_cells(rng, len(cells))
    rows = [[day.strftime(form), *rest] for day, *rest in zip(dates, others, cells, strict=True)]
    return Sheet(["Date", "other", "level"], rows, Options(column=pick(rng, ["level", "3"])))


def split_time(rng, cells, step, dates):
    parts = ["year", "month", "day"][: list(DATE_FORMS).index(step) + 1]
    rows = [
        [*(str(getattr(day, part)) for part in parts), cell]
        for day, cell in zip(dates, cells, strict=True)
    ]
    return Sheet(pick(rng, [[], [*parts, "level"]]), rows, Options())


def long_form(rng, cells, step, dates):
    form, places = pick(rng, DATE_FORMS[step]), {"north": other_cells(rng, len(cells))}
    rows = [
        [place, day.strftime(form), cell]
        for place, column in (places | {"south": cells}).items()
        for day, cell in zip(dates, column, strict=True)
    ]
    if rng.random() < 0.5:
        rows = [row for pair in zip(rows, rows[len(cells) :], strict=False) for row in pair]
    return Sheet(["place", "Date", "level"], rows, Options(where={"place": "south"}))


def years_by_months(rng, cells, step, dates):
    if step != "month":
        return dated(rng, cells, step, dates)
    mark = pick(rng, MARKS)
    padded = [mark] * (dates[0].month - 1) + cells + [mark] * (12 - dates[-1].month)
    rows = [
        [str(dates[0].year + start // 12), *padded[start : start + 12]]
        for start in range(0, len(padded), 12)
    ]
    if rng.random() < 0.5:
        return Sheet(pick(rng, [[], ["Year", *MONTHS]]), rows, Options())
    yearly = zip(rows, other_cells(rng, len(rows)), strict=True)
    return Sheet(["Year", *MONTHS, "Annual"], [[*row, mean] for row, mean in yearly], Options())


def years_across(rng, cells, step, dates):
    if step != "year":
        return dated(rng, cells, step, dates)
    rows = [["north", *other_cells(rng, len(cells))], ["south", *cells]]
    header = ["place", *(str(day.year) for day in dates)]
    return Sheet(header, rows, Options(where={"place": "south"}))


LAYOUTS = [bare, dated, several_columns, split_time, long_form, years_by_months, years_across]


def as_lines(rng, sheet):
    """Write a table with some of the things that providers put around one."""
    delimiter = pick(rng, [",", ";", "\t", "  ", "|"])
    above, rows = [sheet.header] if sheet.header else [], sheet.rows
    if above and len(sheet.header) > 1 and rng.random() < 0.3:
        above.append([pick(rng, ["-----", "(m)", "10s"])] * len(sheet.header))
    lines = [delimiter.join(row) for row in [*above, *rows]]
    title = pick(rng, [[], [], ["Levels at the old bridge", ""], ["# Station 1234", "# 2 m deep"]])
    footer = pick(rng, [[], [], ["", "Source: the harbour office, 1999"], ["# The end"]])
    return [*title, *lines, *footer]


def as_bytes(rng, lines):
    text = pick(rng, ["\n", "\r\n"]).join([*lines, ""])
    data = text.encode(pick(rng, ["utf-8", "utf-8", "utf-8-sig", "utf-16"]))
    if (packing := pick(rng, ["", "", "gzip", "zip"])) == "zip":
        with zipfile.ZipFile(archive := io.BytesIO(), "w") as file:
            file.writestr("levels.csv", data)
        return archive.getvalue()
    return gzip.compress(data) if packing else data


def random_file(seed, missing=0):
    """Return a series, the lines of a file that holds it, and the options that choose it."""
    rng = np.random.default_rng(seed)
    step, n = pick(rng, list(DATE_FORMS)), int(rng.integers(70, 130))
    values, dates = random_values(rng, n), random_dates(rng, step, n)
    cells, mark = list(map(str, values)), pick(rng, MARKS)
    for place in rng.choice(np.arange(1, n - 1), missing, replace=False):
        values[place], cells[place] = np.nan, mark
    sheet = pick(rng, LAYOUTS)(rng, cells, step, dates)
    return values, as_lines(rng, sheet), sheet.options, rng


@pytest.fixture
def read(tmp_path):
    def read(data, options):
        (tmp_path / "data").write_bytes(data)
        try:
            return read_series(str(tmp_path / "data"), options).values
        except InputError as refusal:
            if "may be months" not in str(refusal):  # A few years may not show what they are.
                raise
        return read_series(str(tmp_path / "data"), replace(options, column="months")).values

    return read


SEEDS = range(150)


def test_a_plain_file_gives_back_its_series(read):
    for seed in SEEDS:
        values, lines, options, rng = random_file(seed)
        assert read(as_bytes(rng, lines), options).tolist() == values.tolist(), seed


def test_a_choice_is_never_made_silently(read):
    for seed in SEEDS:
        _, lines, options, rng = random_file(seed)
        if options != Options():
            with pytest.raises(InputError, match=r"`(column|where)=.+`"):
                read(as_bytes(rng, lines), Options())


def test_missing_values_are_never_read_as_data(read):
    for seed in SEEDS:
        values, lines, options, rng = random_file(seed, missing=3)
        found = read(as_bytes(rng, lines), replace(options, gaps="close"))
        assert found.tolist() == values[~np.isnan(values)].tolist(), seed


def test_a_word_in_place_of_a_value_is_never_passed_over(read):
    for seed in SEEDS:
        values, lines, options, rng = random_file(seed)
        cell = str(values[rng.integers(2, len(values) - 2)])
        damaged = [line.replace(cell, "broken") for line in lines]
        with pytest.raises(InputError):
            read(as_bytes(rng, damaged), options)
