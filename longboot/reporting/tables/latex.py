"""Tables for LaTeX, with the booktabs package, and longtable where one outgrows a page."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from longboot.reporting.tables.layout import Entry, Layout, spans, without_repeats
from longboot.reporting.tables.pivot import Heading, Pivot

_PAGE_CHARACTERS = 104
"""Of footnote size, across a text width of 16 cm."""
_PAGE_LINES = 52
_STUB_CHARACTERS = 36
_STYLE = r"\footnotesize\setlength{\tabcolsep}{4pt}"

_GREEK = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi mathit{o} pi rho varsigma"
_GREEK += " sigma tau upsilon phi chi psi omega"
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


def render_latex(table: Pivot, mcse: bool = False) -> str:
    """Columns that do not fit the page go on in further panels."""
    layout = Layout(table, mcse)
    panels = list(layout.panels(lambda columns: _width(layout, columns) <= _PAGE_CHARACTERS))
    parts = [
        (_alignment(layout, c), list(_header(layout, c)), list(_body(layout, c))) for c in panels
    ]
    title = re.sub(r"^Table \w+: ", "", layout.title)  # LaTeX numbers its own tables
    caption = rf"\caption{{{escape(title)}}}"
    notes = r"\parbox{\linewidth}{\raggedright " + "\\\\\n".join(map(escape, layout.notes)) + "}"
    if sum(len(header) + len(body) for _, header, body in parts) + len(layout.notes) <= _PAGE_LINES:
        lines = [
            r"% \usepackage{booktabs}",
            r"\begin{table}[htbp]",
            r"\centering" + _STYLE,
            caption,
            r"\smallskip",
        ]
        for alignment, header, body in parts:
            lines += [
                rf"\begin{{tabular}}{{{alignment}}}",
                *header,
                *body,
                r"\bottomrule",
                r"\end{tabular}\par\medskip",
            ]
        return "\n".join([*lines, notes, r"\end{table}"])
    lines = [r"% \usepackage{booktabs,longtable}", r"\begingroup" + _STYLE]
    for number, (alignment, header, body) in enumerate(parts):
        lines += [r"\addtocounter{table}{-1}"] * (number > 0) + [
            rf"\begin{{longtable}}{{{alignment}}}"
        ]
        lines += [caption + r"\\"] * (number == 0) + [
            *header,
            r"\endfirsthead",
            *header,
            r"\endhead",
        ]
        lines += [r"\bottomrule", r"\endfoot", *body, r"\end{longtable}"]
    return "\n".join([*lines, r"\noindent" + notes, r"\par\endgroup"])


def escape(text: str) -> str:
    """Text that pdfLaTeX prints as it is. A character that its fonts lack is shown by its code point."""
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
    """In print, where a code point takes eight characters."""
    return len(text) + 7 * escape(text).count("(U+")


def _stub_widths(layout: Layout, columns: Sequence[Heading]) -> list[int]:
    names = tuple(map(layout.key_name, layout.table.row_keys))
    return [max(map(_length, texts)) for texts in zip(names, *layout.rows_in(columns), strict=True)]


def _width(layout: Layout, columns: Sequence[Heading]) -> int:
    """In characters, with two between columns. A heading widens the columns that it spans."""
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
    value = entry.value.replace("-", "$-$") + (r"\rlap{$^*$}" if entry.marked else "")
    return rf"{value}\enspace({entry.mcse})" if entry.mcse else value


def _line(cells: Sequence[str]) -> str:
    """The braces keep a first cell from being read as an option of the rule above it."""
    return "{}" * cells[0].startswith("(") + " & ".join(cells) + r" \\"
