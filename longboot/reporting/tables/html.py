"""Tables as HTML fragments."""

from collections.abc import Iterator
from html import escape

from longboot.reporting.tables.layout import Entry, Layout, spans
from longboot.reporting.tables.pivot import Pivot
from longboot.reporting.tables.significance import MARK


def render_html(table: Pivot, mcse: bool = False) -> str:
    """Write a ``table.longboot`` and then a ``p.notes``. A starred cell has the class ``off``."""
    layout = Layout(table, mcse)
    return "\n".join(
        [
            '<table class="longboot">',
            f"<caption>{escape(layout.title)}</caption>",
            "<thead>",
            *_header(layout),
            "</thead>",
            "<tbody>",
            *_body(layout),
            "</tbody>",
            "</table>",
            f'<p class="notes">{"<br>".join(map(escape, layout.notes))}</p>',
        ]
    )


def _header(layout: Layout) -> Iterator[str]:
    table = layout.table
    for level, key in enumerate(table.column_keys):
        name = _heading(layout.key_name(key), "row", colspan=len(table.row_keys))
        values = (
            _heading(table.columns[start][level], "col", colspan=length)
            for start, length in spans(table.columns, level).items()
        )
        yield f"<tr>{name}{''.join(values)}</tr>"
    if table.row_keys:
        names = "".join(_heading(layout.key_name(key), "col") for key in table.row_keys)
        yield f'<tr>{names}<td colspan="{len(table.columns)}"></td></tr>'


def _body(layout: Layout) -> Iterator[str]:
    table = layout.table
    runs = [spans(table.rows, level) for level in range(len(table.row_keys))]
    for i, row in enumerate(table.rows):
        stub = [
            _heading(text, "row", rowspan=run[i])
            for text, run in zip(row, runs, strict=True)
            if i in run
        ]
        cells = map(_cell, layout.line(row, table.columns))
        yield f"<tr>{''.join(stub) if row else '<td></td>'}{''.join(cells)}</tr>"


def _heading(text: str, scope: str, **spanned: int) -> str:
    attributes = "".join(f' {name}="{length}"' for name, length in spanned.items() if length > 1)
    return f'<th scope="{scope}"{attributes}>{escape(text)}</th>'


def _cell(entry: Entry) -> str:
    error = f' <span class="mcse">({entry.mcse})</span>' if entry.mcse else ""
    tag = '<td class="off">' if entry.mark == MARK else "<td>"
    letter = f" <small>{entry.letter}</small>" if entry.letter else ""
    return f"{tag}{entry.value}{entry.mark}{error}{letter}</td>"
