"""Power curves: how often a test rejects, as the truth moves away from its null hypothesis."""

import dataclasses

from longboot.reporting.plots.sheet import (
    Plot,
    Sheet,
    curve,
    finish,
    grid,
    mark_levels,
    share_out,
    split,
)
from longboot.reporting.plots.source import DESIGN, TREATMENT, Source
from longboot.reporting.tables.naming import short

_CAPTION = "The share of replications that reject, in bands of two MCSEs. The dashed line is the nominal size."
_ADJUSTED = "rejection_size_adjusted"
_ADJUSTED_CAPTION = (
    f"Each test is given the cut-off that makes its size exact where the null is true. {_CAPTION}"
)
_PARAMETERS = (
    *((f"dgp_{key}", f"dgp_signal_{key}") for key in ("d", "mean", "slope")),
    ("inference_h0",),
)
"""The columns that may hold each. Added noise has its parameters in its signal."""


def sheets(source: Source) -> list[Sheet]:
    return [
        dataclasses.replace(sheet, label=", ".join(filter(None, [words, sheet.label])))
        for metric, words in (("rejection", ""), (_ADJUSTED, "size-adjusted"))
        for x_key in _x_keys(source)
        for sheet in _sheets_along(source, metric, x_key)
    ]


def _sheets_along(source: Source, metric: str, x_key: str) -> list[Sheet]:
    rows = [row for row in source.having(metric) if row.get(x_key)]
    others = [key for key in source.keys if key != x_key]
    rows = [row for line in split(rows, others) if len(line) > 1 for row in line]
    figure_keys = [key for key in ("inference_alpha", "inference_h0") if key in others]
    methods = source.columns("estimator", *TREATMENT, but=[x_key])
    return share_out(rows, figure_keys, source.columns(*DESIGN, but=[x_key]), methods)


def draw(source: Source, sheet: Sheet) -> Plot:
    x_key, panels = next(key for key in _x_keys(source) if sheet.rows[0].get(key)), sheet.panels()
    adjusted = sheet.rows[0]["metric"] == _ADJUSTED
    y_label, caption = (
        ("size-adjusted power", _ADJUSTED_CAPTION) if adjusted else ("rejection rate", _CAPTION)
    )
    figure, all_axes = grid([sheet.panel_name(rows) for rows in panels], short(x_key), y_label)
    for axes, rows in zip(all_axes, panels, strict=True):
        mark_levels(axes, rows, "inference_alpha")
        axes.set_ylim(-0.02, 1.02)
        for series, look in sheet.series(rows):
            curve(axes, series, x_key, look)
    return finish("power", "Power curves", caption, sheet, figure)


def _x_keys(source: Source) -> tuple[str, ...]:
    """The columns of the parameter with the most values, or the sample size if none varies."""
    rows = source.having("rejection") or source.having(_ADJUSTED)
    counts = {
        keys: len({row.get(key, "") for row in rows for key in keys} - {""}) for keys in _PARAMETERS
    }
    return max(counts, key=counts.__getitem__) if max(counts.values()) > 1 else ("n",)
