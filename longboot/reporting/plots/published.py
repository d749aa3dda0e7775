"""Our numbers against a paper's: those that agree lie on the diagonal."""

from longboot.reporting.comparison.judging import compare, has_printed_numbers
from longboot.reporting.plots.figures import COLOURS
from longboot.reporting.plots.sheet import GUIDE, Plot, Sheet, finish, grid, share_out
from longboot.reporting.plots.source import Source, has_value, margins, numbers
from longboot.study.comparison import Z_LIMIT

_LOOKS = {"agrees": (COLOURS[0], "o"), "explained": (COLOURS[4], "^"), "differs": (COLOURS[1], "x")}
_CAPTION = (
    f"Each point is a printed number, with a bar of two of our MCSEs. It agrees if |z| is at most {Z_LIMIT}, "
    "where z allows for both studies' Monte Carlo error and the print's rounding."
)


def sheets(source: Source) -> list[Sheet]:
    if not has_printed_numbers(source.results):
        return []
    rows = [row for row in compare(source.results).rows if source.matches(row) and has_value(row)]
    return share_out(rows, [], ["metric"], [])


def draw(source: Source, sheet: Sheet) -> Plot:
    panels = sheet.panels()
    titles = [
        f"{rows[0]['metric']}: {sum(row['verdict'] == 'agrees' for row in rows)} of {len(rows)} agree"
        for rows in panels
    ]
    figure, all_axes = grid(titles, "published", "ours")
    for axes, rows in zip(all_axes, panels, strict=True):
        for verdict, (colour, marker) in _LOOKS.items():
            if found := [row for row in rows if row["verdict"] == verdict]:
                x, y, margin = numbers(found, "published"), numbers(found), margins(found)
                axes.vlines(x, y - margin, y + margin, color=colour, linewidth=0.5, alpha=0.5)
                axes.plot(x, y, marker, color=colour, markersize=3, label=verdict)
        start = numbers(rows)[0]
        axes.axline((start, start), slope=1, **GUIDE)
    return finish("published", "Ours against published", _CAPTION, sheet, figure)
