"""A table of printed numbers: some of the summary's key columns, then what the paper prints."""

import csv
import io
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from longboot.components.settings import normalise_setting
from longboot.config.document import Problems
from longboot.files import read_text

OWN_COLUMNS = ("metric", "table", "value", "replications", "explanation", "note")


@dataclass(frozen=True)
class PublishedValue:
    line: int
    keys: tuple[str, ...]
    metric: str
    table: str
    text: str
    replications: int | None
    """Left out, the paper is taken to have run as many as we did."""
    explanation: str
    """Why it may differ from ours."""
    note: str
    """Anything else, such as how a damaged digit was read."""

    @property
    def value(self) -> float:
        return float(self.text)

    @property
    def last_digit(self) -> float:
        return 10.0 ** int(Decimal(self.text).as_tuple().exponent)


@dataclass(frozen=True)
class Published:
    columns: list[str]
    """The key columns that it gives. They need only be enough to tell the study's cells apart."""
    numbers: list[PublishedValue]


def read_published(path: Path) -> Published:
    text = read_text(path).lstrip("\n")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    header = [name.strip() for name in next(reader, [])]
    problems = Problems(str(path))
    for name in {"metric", "value"} - set(header):
        problems.add(1, name, "this column is missing; add it")
    problems.raise_if_any()

    columns = [name for name in header if name and name not in OWN_COLUMNS]
    numbers = []
    for fields in reader:
        if any(map(str.strip, fields[len(header) :])):
            message = f"it has more fields than the header; put quotes around text that holds '{delimiter}'"
            problems.add(reader.line_num, "", message)
        if delimiter == ";":  # the form that goes with decimal commas
            fields = [
                f if name in ("explanation", "note") else f.replace(",", ".")
                for name, f in zip(header, fields, strict=False)
            ]
        row = dict.fromkeys([*header, *OWN_COLUMNS], "") | dict(
            zip(header, map(str.strip, fields), strict=False)
        )
        if any(row.values()) and _is_sound(row, reader.line_num, problems):
            keys = tuple(normalise_setting(row[column]) for column in columns)
            replications = int(float(row["replications"])) if row["replications"] else None
            numbers.append(
                PublishedValue(
                    reader.line_num,
                    keys,
                    row["metric"],
                    row["table"],
                    row["value"],
                    replications,
                    row["explanation"],
                    row["note"],
                )
            )
    if not numbers and not problems.found:
        problems.add(0, "", "it has no numbers; add a row for each printed number")
    problems.raise_if_any()
    return Published(columns, numbers)


def _is_sound(row: dict[str, str], line: int, problems: Problems) -> bool:
    before = len(problems.found)
    if not _is_number(row["value"]):
        problems.add(
            line,
            "value",
            f"'{row['value']}' is not a number; give it as printed, or remove the row",
        )
    if row["replications"] and not (
        _is_number(row["replications"]) and float(row["replications"]) >= 1
    ):
        problems.add(
            line,
            "replications",
            f"'{row['replications']}' is not a count; give the paper's, such as 1000",
        )
    return len(problems.found) == before


def _is_number(text: str) -> bool:
    try:
        return Decimal(text).is_finite() and abs(Decimal(text).adjusted()) < 300
    except InvalidOperation:
        return False
