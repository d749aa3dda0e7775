"""Columns of plain text. They are apart from `tables`, whose import loads pandas."""

from collections.abc import Sequence

GAP = "  "


def align(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """Return rows as lines, with the first `left` columns flush left and the rest flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        GAP.join(
            text.ljust(w) if i < left else text.rjust(w)
            for i, (text, w) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]
