"""Tables for LaTeX, with the booktabs package, and longtable where one outgrows a page."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from longboot.reporting.tables.layout import Entry, Layout, spans, without_repeats
from longboot.reporting.tables.pivot import Heading, Pivot
from longboot.reporting.tables.significance import MARK
from longboot.reporting.tables.unbounded import DAGGER

_PAGE_CHARACTERS = 104
"""How many characters of footnote size fit a text width of 16 cm."""
_PAGE_LINES = 52
_STUB_CHARACTERS = 36
_STYLE = r"\footnotesize\setlength{\tabcolsep}{4pt}"
_MARKS = {MARK: r"\rlap{$^*$}", DAGGER: r"\rlap{$^\dagger$}"}

_GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega")
_SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*`"},
    **{chr(0x3B1 + i): f"$\\{name}$" for i, name in enumerate(_GREEK.split())},
    **{
        unicodedata.lookup(f"GREEK CAPITAL LETTER {n.replace('mb', 'm')}"): f"$\\{n}$"
        for n in _CAPITALS
    },
    **{
        character: character
        for character in "ßøØæÆœŒłŁ°±\u00d7\u2013\u2014\u2018\u2019\u201c\u201d"
    },
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    DAGGER: r"\dag{}",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "≠": r"$\neq$",
    "\u2212": "$-$",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


class _Panel(NamedTuple):
    """The column alignment and the lines of one ``tabular`` or ``longtable``."""

    alignment: str
    header: list[str]
    body: list[str]


def render_latex(table: Pivot, mcse: bool = False) -> str:
    """Write a table as a float, or as a ``longtable`` if it is longer than a page.

    Columns that do not fit the page's width go on in further panels.
    """
    layout = Layout(table, mcse)
    panels = [
        _Panel(_alignment(layout, columns), [*_header(layout, columns)], [*_body(layout, columns)])
        for columns in layout.panels(lambda columns: _width(layout, columns) <= _PAGE_CHARACTERS)
    ]
    title = re.sub(r"^Table \w+: ", "", layout.title)  # LaTeX numbers its own tables.
    caption = rf"\caption{{{escape(title)}}}"
    notes = r"\parbox{\linewidth}{\raggedright " + "\\\\\n".join(map(escape, layout.notes)) + "}"
    length = sum(len(panel.header) + len(panel.body) for panel in panels) + len(layout.notes)
    environment = _floating_table if length <= _PAGE_LINES else _long_table
    return "\n".join(environment(panels, caption, notes))


def _floating_table(panels: Sequence[_Panel], caption: str, notes: str) -> Iterator[str]:
    yield r"% \usepackage{booktabs}"
    yield from (r"\begin{table}[htbp]", r"\centering" + _STYLE, caption, r"\smallskip")
    for alignment, header, body in panels:
        yield rf"\begin{{tabular}}{{{alignment}}}"
        yield from (*header, *body, r"\bottomrule")
        yield r"\end{tabular}\par\medskip"
    yield from (notes, r"\end{table}")


def _long_table(panels: Sequence[_Panel], caption: str, notes: str) -> Iterator[str]:
    yield r"% \usepackage{booktabs,longtable}"
    yield r"\begingroup" + _STYLE
    for number, (alignment, header, body) in enumerate(panels):
        begin = rf"\begin{{longtable}}{{{alignment}}}"
        # Every longtable takes a number, so each panel after the first gives one back.
        yield from (r"\addtocounter{table}{-1}", begin) if number else (begin, caption + r"\\")
        yield from (*header, r"\endfirsthead", *header, r"\endhead", r"\bottomrule", r"\endfoot")
        yield from (*body, r"\end{longtable}")
    yield from (r"\noindent" + notes, r"\par\endgroup")


def escape(text: str) -> str:
    """Return text that pdfLaTeX prints as it is, with a code point for what its fonts lack."""
    escaped = "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))
    return re.sub(r"-(?=-)", "-{}", re.sub(r"(?<![^ =(])-(?=\d)", "$-$", escaped))


def _character(character: str) -> str:
    if character in _SYMBOLS or " " <= character <= "~":
        return _SYMBOLS.get(character, character)
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in _ACCENTS:
        return f"\\{_ACCENTS[accents[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _length(text: str) -> int:
    """Return the length of text in print, where a code point takes eight characters."""
    return len(text) + 7 * escape(text).count("(U+")


def _stub_widths(layout: Layout, columns: Sequence[Heading]) -> list[int]:
    names = tuple(map(layout.key_name, layout.table.row_keys))
    return [max(map(_length, texts)) for texts in zip(names, *layout.rows_in(columns), strict=True)]


def _width(layout: Layout, columns: Sequence[Heading]) -> int:
    """Return a panel's width in characters, with two between columns.

    A heading that is longer than the columns under it widens them.
    """
    lines = [layout.line(row, columns) for row in layout.table.rows]
    widths = [
        max(len(entry.text().replace(".", "")) for entry in entries) + 2
        for entries in zip(*lines, strict=True)
    ]
    for level in reversed(range(len(layout.table.column_keys))):
        for start, length in spans(columns, level).items():
            widths[start] += max(
                0, _length(columns[start][level]) + 2 - sum(widths[start : start + length])
            )
    stub = sum(min(width, _STUB_CHARACTERS) + 2 for width in _stub_widths(layout, columns))
    return sum(widths) + max(
        [stub, *(len(layout.key_name(key)) for key in layout.table.column_keys)]
    )


def _alignment(layout: Layout, columns: Sequence[Heading]) -> str:
    return "l" * max(len(layout.table.row_keys), 1) + "r" * len(columns)


def _header(layout: Layout, columns: Sequence[Heading]) -> Iterator[str]:
    table = layout.table
    stub = max(len(table.row_keys), 1)
    yield r"\toprule"
    for level, key in enumerate(table.column_keys):
        runs = spans(columns, level).items()
        cells = [
            rf"\multicolumn{{{length}}}{{c}}{{{escape(columns[start][level])}}}"
            for start, length in runs
        ]
        line = _line([rf"\multicolumn{{{stub}}}{{r}}{{{escape(layout.key_name(key))}}}", *cells])
        rules = (
            rf"\cmidrule(lr){{{stub + start + 1}-{stub + start + length}}}"
            for start, length in runs
        )
        yield line + ("".join(rules) if level < len(table.column_keys) - 1 else "")
    if table.row_keys:
        yield _line([escape(layout.key_name(key)) for key in table.row_keys] + [""] * len(columns))
    yield r"\midrule"


def _body(layout: Layout, columns: Sequence[Heading]) -> Iterator[str]:
    rows = layout.rows_in(columns)
    for row, stub in zip(rows, without_repeats(rows), strict=True):
        yield _line([*(map(_stub, stub) if stub else [""]), *map(_cell, layout.line(row, columns))])


def _stub(text: str) -> str:
    lines = [escape(line) for line in textwrap.wrap(text, _STUB_CHARACTERS)]
    if len(lines) < 2:
        return "".join(lines)
    return r"\begin{tabular}[t]{@{}l@{}}" + r"\\\quad ".join(lines) + r"\end{tabular}"


def _cell(entry: Entry) -> str:
    value = entry.value.replace("-", "$-$") + _MARKS.get(entry.mark, "")
    if entry.mcse:
        value += rf"\enspace({entry.mcse})"
    return rf"{value}\enspace\texttt{{{entry.letter}}}" if entry.letter else value


def _line(cells: Sequence[str]) -> str:
    """Join a row. Braces keep its first cell from being read as an option of the rule above."""
    return "{}" * cells[0].startswith("(") + " & ".join(cells) + r" \\"
