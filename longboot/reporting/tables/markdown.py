"""Tables in GitHub's Markdown."""

import re
from collections.abc import Iterable

from longboot.reporting.tables.layout import Layout, without_repeats
from longboot.reporting.tables.pivot import Pivot

_MARKUP = re.compile(r"[\\`*\[\]<>|&~^$#@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.")


def render_markdown(table: Pivot, mcse: bool = False) -> str:
    """Write a table. Markdown has one header line, so a column's heading spells out its keys."""
    layout = Layout(table, mcse)
    table = layout.table
    names = [layout.key_name(key) for key in table.column_keys]
    tops = [
        ", ".join(f"{name}={text}" for name, text in zip(names, column, strict=True) if text)
        or "value"
        for column in table.columns
    ]
    lines = [
        _line([*map(layout.key_name, table.row_keys), *tops]),
        "|" + " :-- |" * len(table.row_keys) + " --: |" * len(tops),
    ]
    for row, stub in zip(table.rows, without_repeats(table.rows), strict=True):
        lines.append(_line([*stub, *(entry.text() for entry in layout.line(row, table.columns))]))
    return "\n".join(
        [f"**{escape(layout.title)}**", "", *lines, "", *(f"- {escape(n)}" for n in layout.notes)]
    )


def escape(text: str) -> str:
    """Return text as one line that Markdown shows as it is."""
    return _MARKUP.sub(r"\\\g<0>", " ".join(text.split()))


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(map(escape, cells))} |"
