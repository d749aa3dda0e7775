"""Tables as CSV, for other programs to read."""

import csv
import io
from collections import defaultdict
from collections.abc import Sequence

import pandas as pd

from longboot.components.labels import natural_sort_key
from longboot.files import escape_formula
from longboot.reporting.results import key_columns
from longboot.reporting.tables.pivot import Heading, as_rows, is_design_key, varying
from longboot.study.summary import SummaryRow, format_result


def render_csv(
    summary: pd.DataFrame, row_keys: Sequence[str], column_keys: Sequence[str], mcse: bool
) -> str:
    """Write rows of a summary as one rectangle, with their keys and every digit as stored.

    By default designs go across. A key that varies and was not placed goes down.
    """
    keys = varying(summary, key_columns(summary))
    across = column_keys or [key for key in keys if is_design_key(key) and key not in row_keys]
    down = [key for key in dict.fromkeys([*row_keys, *keys, "metric"]) if key not in across]
    fields = ["value", "mcse"] if mcse else ["value"]

    lines: dict[Heading, dict[Heading, SummaryRow]] = defaultdict(dict)
    for row in as_rows(summary[[*down, *across, *fields]]):
        lines[tuple(row[key] for key in down)][tuple(row[key] for key in across)] = row
    columns = sorted(
        set().union(*lines.values()), key=lambda column: list(map(natural_sort_key, column))
    )
    places = [(column, field) for column in columns for field in fields]

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerow(map(escape_formula, [*down, *(_title(across, *place) for place in places)]))
    for heading, line in lines.items():
        values = (format_result(line[at][field]) if at in line else "" for at, field in places)
        writer.writerow([*map(escape_formula, heading), *values])
    return output.getvalue().rstrip("\n")


def _title(keys: Sequence[str], column: Heading, field: str) -> str:
    """Return a column's title, such as ``n=64`` for its values and ``n=64 mcse`` for their MCSE."""
    name = " ".join(f"{key}={text}" for key, text in zip(keys, column, strict=True) if text)
    return name if name and field == "value" else f"{name} {field}".strip()
