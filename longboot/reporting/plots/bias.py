"""Bias by lag, for an estimator and its corrections."""

from longboot.components.labels import Labels
from longboot.reporting.plots.sheet import GUIDE, Plot, Sheet, curve, finish, grid, share_out, split
from longboot.reporting.plots.source import DESIGN, TREATMENT, Source

LAG = "estimator_lag"
_CAPTION = "The mean error at each lag, in bands of two MCSEs."


def at_single_lags(rows: list[Labels]) -> list[Labels]:
    """An average over lags has them all as its label, and is left out."""
    return [row for row in rows if row.get(LAG, "").isdecimal()]


def sheets(source: Source) -> list[Sheet]:
    lines = split(at_single_lags(source.having("bias")), [key for key in source.keys if key != LAG])
    rows = [row for line in lines if len(line) > 1 for row in line]
    return share_out(
        rows,
        source.columns("estimator", but=[LAG]),
        source.columns(*DESIGN),
        source.columns(*TREATMENT),
    )


def draw(source: Source, sheet: Sheet) -> Plot:
    panels = sheet.panels()
    figure, all_axes = grid([sheet.panel_name(rows) for rows in panels], "lag", "bias")
    for axes, rows in zip(all_axes, panels, strict=True):
        axes.axhline(0, **GUIDE)
        axes.locator_params(axis="x", integer=True)
        for series, look in sheet.series(rows):
            curve(axes, series, LAG, look)
    return finish("bias", "Bias by lag", _CAPTION, sheet, figure)
