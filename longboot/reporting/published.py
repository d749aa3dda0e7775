"""A table of printed numbers: some of the summary's key columns, then what the paper prints."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from longboot.components.settings import respell
from longboot.errors import suggest
from longboot.experiment.document import Problems
from longboot.experiment.plan import Cell, Plan
from longboot.files import read_text

_OWN_COLUMNS = ("metric", "table", "value", "replications", "explanation", "note")


@dataclass(frozen=True)
class Printed:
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
    numbers: list[Printed]


def read_published(path: Path) -> Published:
    text = read_text(path).lstrip("\n")
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    header = [name.strip() for name in next(reader, [])]
    problems = Problems(str(path))
    for name in {"metric", "value"} - set(header):
        problems.add(1, name, "this column is missing; add it")
    problems.raise_if_any()

    columns = [name for name in header if name and name not in _OWN_COLUMNS]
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
        row = dict.fromkeys([*header, *_OWN_COLUMNS], "") | dict(zip(header, map(str.strip, fields), strict=False))
        if any(row.values()) and _is_sound(row, reader.line_num, problems):
            keys = tuple(respell(row[column]) for column in columns)
            replications = int(float(row["replications"])) if row["replications"] else None
            numbers.append(
                Printed(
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


def check_published(path: Path, plan: Plan) -> None:
    """Refuse, before a run, a printed number that names no cell of the study or more than one."""
    published, problems, known = read_published(path), Problems(str(path)), plan.columns()
    for column in published.columns:
        if column not in known:
            problems.add(1, column, f"the study has no such key; {suggest(column, [*known, *_OWN_COLUMNS])}")
    problems.raise_if_any()
    metrics = _metrics_by_keys(plan, published.columns)
    for number in published.numbers:
        cell = ", ".join(f"{c}={key}" for c, key in zip(published.columns, number.keys, strict=True) if key)
        if number.keys not in metrics:
            problems.add(number.line, "", f"the study has no cell with {cell}; correct the row, or add the cell")
        elif number.metric not in metrics[number.keys]:
            fix = suggest(number.metric, dict.fromkeys(metrics[number.keys]))
            problems.add(number.line, "metric", f"no cell with {cell} reports '{number.metric}'; {fix}")
        elif metrics[number.keys].count(number.metric) > 1:
            problems.add(number.line, "", f"several cells have {cell}; add a column that tells them apart")
    problems.raise_if_any()


def _metrics_by_keys(plan: Plan, columns: Sequence[str]) -> dict[tuple[str, ...], list[str]]:
    found: dict[tuple[str, ...], list[str]] = {}
    for design in plan.designs:
        rows = [(cell.labels, _may_report(cell)) for cell in design.cells]
        for labels, metrics in [*rows, *((row.labels, (row.name,)) for row in design.derived)]:
            labels = design.labels | labels
            found.setdefault(tuple(labels.get(column, "") for column in columns), []).extend(metrics)
    return found


def _may_report(cell: Cell) -> tuple[str, ...]:
    """An interval gets a row for `unbounded` only if some replication gives one."""
    return (*cell.reports, "unbounded") if "width" in cell.reports else cell.reports


def _is_sound(row: dict[str, str], line: int, problems: Problems) -> bool:
    before = len(problems.found)
    if not _is_number(row["value"]):
        problems.add(line, "value", f"'{row['value']}' is not a number; give it as printed, or remove the row")
    if row["replications"] and not (_is_number(row["replications"]) and float(row["replications"]) >= 1):
        problems.add(
            line, "replications", f"'{row['replications']}' is not a count; give the paper's, such as 1000"
        )
    return len(problems.found) == before


def _is_number(text: str) -> bool:
    try:
        return Decimal(text).is_finite() and abs(Decimal(text).adjusted()) < 300
    except InvalidOperation:
        return False
