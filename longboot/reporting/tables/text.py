"""Tables for a terminal."""

import textwrap
from collections.abc import Sequence

from longboot.components.labels import SLOTS
from longboot.reporting.alignment import GAP, align
from longboot.reporting.tables.layout import Layout, without_repeats
from longboot.reporting.tables.pivot import Heading, Pivot

_SELF_EXPLAINING = {"metric", *SLOTS} - {"n", "resamples"}
"""The keys whose values are names, and so need no ``key=`` before them."""


def render_text(table: Pivot, width: int, mcse: bool = False) -> str:
    """Write a table for a terminal that is `width` characters wide.

    Its row keys nest as an outline. Columns that do not fit go on in further panels.
    """
    layout = Layout(table, mcse)

    def fits(columns: Sequence[Heading]) -> bool:
        return len(columns) <= width and max(map(len, _panel(layout, columns))) <= width

    panels = ["\n".join(_panel(layout, columns)) for columns in layout.panels(fits)]
    title = textwrap.wrap(layout.title, width)
    notes = [
        line
        for note in layout.notes
        for line in textwrap.wrap(note, width, subsequent_indent="    ")
    ]
    return "\n".join(
        [*title, "=" * max(map(len, title), default=0), "\n\n".join(panels), "", *notes]
    )


def _panel(layout: Layout, columns: Sequence[Heading]) -> list[str]:
    """Return the lines of the panel that holds these columns."""
    pad, tops = " " * layout.has_marks, without_repeats(columns)
    header = [
        [layout.key_name(key), *(top[level] + pad for top in tops)]
        for level, key in enumerate(layout.table.column_keys)
    ]
    body: list[list[str]] = []
    previous: list[str] = []
    for row in layout.rows_in(columns):
        path = [
            text if key in _SELF_EXPLAINING else f"{layout.key_name(key)}={text}"
            for key, text in zip(layout.table.row_keys, row, strict=True)
            if text
        ] or [""]
        for depth, text in enumerate(path):
            if depth == len(path) - 1:
                body.append(
                    [GAP * depth + text, *(entry.text(pad) for entry in layout.line(row, columns))]
                )
            elif path[: depth + 1] != previous[: depth + 1]:
                body.append([GAP * depth + text, *[""] * len(columns)])
        previous = path
    lines = align(header + body)
    rule = ["-" * max(map(len, lines))] if header else []
    return [*lines[: len(header)], *rule, *lines[len(header) :]]
