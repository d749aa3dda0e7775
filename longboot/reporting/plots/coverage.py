"""Coverage against mean width: a good interval is on the line, and to the left."""

from longboot.reporting.plots.figures import COLOURS
from longboot.reporting.plots.sheet import Plot, Sheet, finish, grid, mark_levels, share_out, split
from longboot.reporting.plots.source import (
    DESIGN,
    TREATMENT,
    Source,
    has_value,
    key_of,
    margins,
    numbers,
)

_CAPTION = "Each point is an interval method, with bars of two MCSEs. The dashed line is the nominal level."
_FEW = 8
_FAMILY = ("estimator", "bootstrap", "inference")
"""Where colours run out, methods of the same kinds share one."""


def sheets(source: Source) -> list[Sheet]:
    widths = {
        key_of(row, source.keys)
        for row in source.results.rows
        if row["metric"] == "width" and has_value(row)
    }
    rows = [row for row in source.having("coverage") if key_of(row, source.keys) in widths]
    methods = source.columns("estimator", *TREATMENT)
    few = len({key_of(row, methods) for row in rows}) <= _FEW
    figure_keys = [] if few else source.apart(rows)
    return share_out(rows, figure_keys, source.columns(*DESIGN), methods, most_series=20)


def draw(source: Source, sheet: Sheet) -> Plot:
    widths = {
        key_of(row, source.keys): row for row in source.results.rows if row["metric"] == "width"
    }
    panels = sheet.panels()
    families = [key_of(rows[0], _FAMILY) for rows in split(sheet.rows, _FAMILY)]
    crowded = len(split(sheet.rows, sheet.series_keys)) > len(COLOURS) and len(families) > 2
    figure, all_axes = grid([sheet.panel_name(rows) for rows in panels], "mean width", "coverage")
    for axes, rows in zip(all_axes, panels, strict=True):
        mark_levels(axes, rows, "inference_level")
        for series, look in sheet.series(rows):
            width = [widths[key_of(row, source.keys)] for row in series]
            look = look | {"linestyle": "none", "markersize": 6, "elinewidth": 0.9}
            if crowded:
                look["color"] = COLOURS[families.index(key_of(series[0], _FAMILY)) % len(COLOURS)]
            axes.errorbar(numbers(width), numbers(series), margins(series), margins(width), **look)
    return finish("coverage", "Coverage against width", _CAPTION, sheet, figure)
