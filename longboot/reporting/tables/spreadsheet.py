"""Tables as CSV, for other programs to read."""

import csv
import io
import re
from collections.abc import Sequence

from longboot.components.labels import Labels, natural, slot_of
from longboot.study.summary import VALUE_COLUMNS

_NUMBERS = re.compile(r"(-?\d+(\.\d+)?(e[-+]?\d+)?( |\Z))+")


def as_text(label: str) -> str:
    """A leading apostrophe keeps a spreadsheet from running a label as a formula. Numbers stay as they are."""
    is_formula = label.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBERS.fullmatch(label)
    return ("'" * is_formula + label).replace("\r", " ")


def render_csv(
    rows: Sequence[Labels], row_keys: Sequence[str], column_keys: Sequence[str], mcse: bool
) -> str:
    """One rectangle, with key columns as they are in the summary and values at full precision."""
    keys = [column for column in rows[0] if column not in VALUE_COLUMNS]
    varying = [key for key in keys if len({row[key] for row in rows}) > 1]
    across = column_keys or [
        key for key in varying if slot_of(key) in ("n", "dgp") and key not in row_keys
    ]
    down = [key for key in dict.fromkeys([*row_keys, *varying, "metric"]) if key not in across]
    entries: dict[tuple[str, ...], dict[tuple[str, ...], Labels]] = {}
    for row in rows:
        entries.setdefault(tuple(row[key] for key in down), {})[
            tuple(row[key] for key in across)
        ] = row
    columns = sorted(
        {column for line in entries.values() for column in line},
        key=lambda c: list(map(natural, c)),
    )
    fields = ("value", "mcse") if mcse else ("value",)

    def title(column: tuple[str, ...], field: str) -> str:
        name = " ".join(f"{key}={text}" for key, text in zip(across, column, strict=True) if text)
        return name if name and field == "value" else f"{name} {field}".strip()

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(
        map(as_text, [*down, *(title(column, field) for column in columns for field in fields)])
    )
    for heading, line in entries.items():
        writer.writerow(
            [
                *map(as_text, heading),
                *(line.get(c, {}).get(field, "") for c in columns for field in fields),
            ]
        )
    return output.getvalue().rstrip("\n")
