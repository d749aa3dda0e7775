"""Tables for a terminal."""

import itertools
import textwrap
from collections.abc import Callable, Iterator, Sequence

from longboot.experiment.plan import Labels
from longboot.reporting.naming import short
from longboot.reporting.pivot import Heading, Pivot, decimals, heading_text

_GAP = "  "


def render_text(table: Pivot, width: int, mcse: bool = False) -> str:
    """Row keys nest as an outline. Columns that do not fit the width go on in further panels."""
    digits = decimals(list(table.entries.values()))
    texts = {place: _entry_text(entry, digits, mcse) for place, entry in table.entries.items()}

    def panel(columns: Sequence[Heading]) -> list[str]:
        return _panel(table, texts, columns)

    panels = ["\n".join(panel(columns)) for columns in _split(table, table.columns, 0, panel, width)]
    notes = [line for note in table.notes for line in textwrap.wrap(note, width, subsequent_indent="    ")]
    title = f"{table.title} (MCSE in brackets)" if mcse else table.title
    return "\n".join([title, "=" * min(len(title), width), "\n\n".join(panels), "", *notes])


def align(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Lines with the first `left` columns flush left and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        _GAP.join(
            text.ljust(w) if i < left else text.rjust(w)
            for i, (text, w) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _entry_text(entry: Labels, digits: int, mcse: bool) -> str:
    if not entry["value"]:
        return "failed" if entry["failures"] != "0" else "-"
    value = f"{float(entry['value']):z.{digits}f}"
    return f"{value} ({float(entry['mcse']):.{digits}f})" if mcse and entry["mcse"] else value


def _split(
    table: Pivot,
    columns: Sequence[Heading],
    level: int,
    panel: Callable[[Sequence[Heading]], list[str]],
    width: int,
) -> Iterator[Sequence[Heading]]:
    """Break between the groups of the outermost key where they are too wide together, or have other rows."""

    def rows_of(group: Sequence[Heading]) -> set[Heading]:
        return {row for row in table.rows if any((row, column) in table.entries for column in group)}

    def fits(group: Sequence[Heading]) -> bool:
        return len(group) <= width and max(map(len, panel(group))) <= width

    if level == len(table.column_keys):
        yield columns
        return
    current: list[Heading] = []
    for _, members in itertools.groupby(columns, key=lambda column: column[level]):
        group = list(members)
        if current:
            ours, theirs = rows_of(current), rows_of(group)
            if 2 * len(ours & theirs) < len(ours | theirs) or not fits(current + group):
                yield current
                current = []
        if current or fits(group):
            current += group
        else:
            yield from _split(table, group, level + 1, panel, width)
    if current:
        yield current


def _panel(table: Pivot, texts: dict[tuple[Heading, Heading], str], columns: Sequence[Heading]) -> list[str]:
    header = [
        [
            short(key),
            *(
                c[level] if i == 0 or c[: level + 1] != columns[i - 1][: level + 1] else ""
                for i, c in enumerate(columns)
            ),
        ]
        for level, key in enumerate(table.column_keys)
    ]
    body: list[list[str]] = []
    previous: list[str] = []
    for row in table.rows:
        if any(entries := [texts.get((row, column), "") for column in columns]):
            path = [heading_text(key, text) for key, text in zip(table.row_keys, row, strict=True) if text] or [""]
            for depth, text in enumerate(path):
                if depth == len(path) - 1:
                    body.append([_GAP * depth + text, *entries])
                elif path[: depth + 1] != previous[: depth + 1]:
                    body.append([_GAP * depth + text, *[""] * len(columns)])
            previous = path
    lines = align(header + body)
    rule = ["-" * max(map(len, lines))] if header else []
    return [*lines[: len(header)], *rule, *lines[len(header) :]]
