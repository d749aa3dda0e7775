"""Reading the CSV file of a paper's published values.

Each row has some of the summary's key columns, which name a cell, and then the `OWN_COLUMNS`.
A value may be written as a percentage, and is then divided by 100 as it is read.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Any

from longboot import limits
from longboot.components.settings import normalise_setting
from longboot.config.document import Problems
from longboot.files import read_text
from longboot.inference.scoring import PROPORTIONS

OWN_COLUMNS = ("metric", "table", "value", "replications", "explanation", "note")
_PERCENT_COLUMN = "value%"
"""The heading of the values in a file whose shares are all percentages."""
_ON_THE_SAME_SCALE = re.compile("_(size_adjusted|difference|average)$")


@dataclass(frozen=True)
class PublishedValue:
    """One value that a paper publishes for one cell and metric."""

    line: int
    keys: tuple[str, ...]
    """The cell's labels, one for each of `Published.columns`."""
    metric: str
    table: str
    text: str
    """The value with the digits that the paper prints. For 94.6% it is 0.946."""
    replications: int | None
    """How many the paper ran. If it is None, the paper is taken to have run as many as we did."""
    explanation: str
    """Why the value may differ from ours."""
    note: str
    """Any other remark, such as how a damaged digit was read."""

    @property
    def value(self) -> float:
        """The value as a number."""
        return float(self.text)

    @property
    def last_digit(self) -> float:
        """The place value of the last printed digit, such as 0.01 for 0.95."""
        return 10.0 ** int(Decimal(self.text).as_tuple().exponent)


@dataclass(frozen=True)
class Published:
    """The contents of a file of published values."""

    columns: list[str]
    """The key columns that it gives. They need only be enough to tell the study's cells apart."""
    numbers: list[PublishedValue]


def is_share(metric: str) -> bool:
    """Tell whether a metric is a share of the replications, or is on the scale of one."""
    return _ON_THE_SAME_SCALE.sub("", metric) in PROPORTIONS


def read_published(path: Path, config: Mapping[str, Any] | None = None) -> Published:
    """Read a file of published values. Its fields may be split by commas, semicolons or tabs.

    Every share is taken as a percentage under the heading ``value%``, or if the study's `config`
    has ``published_shares: percent``.

    Raises
    ------
    InputError
        With every row that cannot be read.
    """
    text = read_text(path, limits.MAX_PUBLISHED_BYTES).lstrip("\n")
    first_line = text.partition("\n")[0]
    delimiter = max(",;\t", key=first_line.count)
    problems = Problems(str(path))
    rows = _numbered_rows(text, delimiter, problems)
    _, names = next(rows, (0, []))
    header = [name.strip() for name in names]
    in_percent = _PERCENT_COLUMN in header or (config or {}).get("published_shares") == "percent"
    header = ["value" if name == _PERCENT_COLUMN else name for name in header]
    for name in ("metric", "value"):
        if name not in header:
            problems.add(1, name, "this column is missing; add it")
    for name, count in Counter(filter(None, header)).items():
        if count > 1:
            problems.add(1, name, "this column is repeated; keep one")
    problems.raise_if_any()

    columns = [name for name in header if name and name not in OWN_COLUMNS]
    values = []
    for line, fields in rows:
        if any(map(str.strip, fields[len(header) :])):
            fix = f"put quotes around text that holds '{delimiter}'"
            problems.add(line, "", f"it has more fields than the header; {fix}")
        row = _by_column(header, fields, decimal_commas=delimiter == ";")
        if any(row.values()) and _check_numbers(row, line, problems):
            values.append(_published_value(row, columns, line, in_percent))
    if not values and not problems.found:
        problems.add(0, "", "it has no numbers; add a row for each published value")
    problems.raise_if_any()
    return Published(columns, values)


def _numbered_rows(
    text: str, delimiter: str, problems: Problems
) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line and fields."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    try:
        for fields in reader:
            yield reader.line_num, fields
    except csv.Error:
        message = f"a field is over the limit of {csv.field_size_limit():,} characters"
        problems.add(reader.line_num, "", f"{message}; shorten it, or close its quotation mark")
        raise problems.error() from None


def _by_column(header: list[str], fields: list[str], decimal_commas: bool) -> dict[str, str]:
    """Return a row's fields by column. A column that the row or the file lacks is empty."""
    row = dict.fromkeys([*header, *OWN_COLUMNS], "")
    for name, field in zip(header, fields, strict=False):
        is_prose = name in ("explanation", "note")
        row[name] = (field.replace(",", ".") if decimal_commas and not is_prose else field).strip()
    return row


def _published_value(
    row: dict[str, str], columns: list[str], line: int, in_percent: bool
) -> PublishedValue:
    text = row["value"]
    if text.endswith("%") or (in_percent and is_share(row["metric"])):
        text = str(Decimal(text.removesuffix("%")).scaleb(-2))  # This keeps the printed digits.
    return PublishedValue(
        line=line,
        keys=tuple(normalise_setting(row[column]) for column in columns),
        metric=row["metric"],
        table=row["table"],
        text=text,
        replications=int(float(row["replications"])) if row["replications"] else None,
        explanation=row["explanation"],
        note=row["note"],
    )


def _check_numbers(row: dict[str, str], line: int, problems: Problems) -> bool:
    """Tell whether a row's value and replications are numbers, and note each that is not."""
    before = len(problems.found)
    value, count = row["value"], row["replications"]
    if not _is_number(value.removesuffix("%")):
        fix = "give it as printed, or remove the row"
        problems.add(line, "value", f"'{value}' is not a number; {fix}")
    if count and not _is_count(count):
        fix = "give the paper's, such as 1000"
        problems.add(line, "replications", f"'{count}' is not a count; {fix}")
    return len(problems.found) == before


def _is_count(text: str) -> bool:
    """Tell whether text is plainly a whole number from 1 up. 1.000 may be 1 or 1000."""
    is_whole = _is_number(text) and float(text) >= 1 and float(text).is_integer()
    return is_whole and not re.fullmatch(r"\d{1,3}\.000", text)


def _is_number(text: str) -> bool:
    try:
        return Decimal(text).is_finite() and abs(Decimal(text).adjusted()) < 300
    except InvalidOperation:
        return False
