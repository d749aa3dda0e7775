"""Power curves: how often a test rejects, as the truth moves away from its null hypothesis."""

from collections.abc import Sequence

from longboot.experiment.plan import Labels
from longboot.reporting.naming import short
from longboot.reporting.plots.sheet import Plot, Sheet, curve, finish, grid, mark_levels, share_out, split
from longboot.reporting.plots.source import DESIGN, TREATMENT, Source

_CAPTION = "The share of replications that reject, in bands of two MCSEs. The dashed line is the nominal size."
_AXES = ("dgp_d", "dgp_mean", "dgp_slope", "inference_h0")


def sheets(source: Source) -> list[Sheet]:
    rows = source.having("rejection")
    x_key = _axis(source)
    others = [key for key in source.keys if key != x_key]
    rows = [row for line in split([row for row in rows if row[x_key]], others) if len(line) > 1 for row in line]
    figure_keys = [key for key in ("inference_alpha", "inference_h0") if key in others]
    methods = source.columns("estimator", *TREATMENT, but=[x_key])
    return share_out(rows, figure_keys, source.columns(*DESIGN, but=[x_key]), methods)


def draw(source: Source, sheet: Sheet) -> Plot:
    x_key, panels = _axis(source), sheet.panels()
    figure, all_axes = grid([sheet.panel_name(rows) for rows in panels], short(x_key), "rejection rate")
    for axes, rows in zip(all_axes, panels, strict=True):
        mark_levels(axes, rows, "inference_alpha")
        axes.set_ylim(-0.02, 1.02)
        for series, look in sheet.series(rows):
            curve(axes, series, x_key, look)
    return finish("power", "Power curves", _CAPTION, sheet, figure)


def _axis(source: Source) -> str:
    """The parameter with the most values, or the sample size if none varies."""
    rows: Sequence[Labels] = source.having("rejection")
    counts = {key: len({row.get(key, "") for row in rows} - {""}) for key in _AXES}
    return max(counts, key=counts.__getitem__) if max(counts.values()) > 1 else "n"
