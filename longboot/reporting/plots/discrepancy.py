"""P-value discrepancy plots: a test's error in size, at every nominal size. Davidson and MacKinnon (1998)."""

import numpy as np

from longboot.components.base import REGISTRY
from longboot.components.labels import Labels
from longboot.numerics import Floats
from longboot.reporting.plots.sheet import GUIDE, Plot, Sheet, finish, grid, share_out, split
from longboot.reporting.plots.source import DESIGN, TREATMENT, Source, complete, key_of
from longboot.reporting.tables.nominal import null_is_true

_SIZES = np.arange(26) / 100
"""Whole percentages, at which a test with 99 or 999 resamples can be exact."""
_CAPTION = (
    "Where the null is true, the share of p-values below each nominal size, less that size, in bands of two MCSEs "
    "at each point. A test above the dashed line rejects too often."
)


def sheets(source: Source) -> list[Sheet]:
    """Tests that differ only in alpha have the same p-values, and h0 follows the design."""
    rows = [row for row in source.having("rejection") if null_is_true(row) and _has_p_values(row)]
    rows = [
        alike[0] for alike in split(rows, [key for key in source.keys if key != "inference_alpha"])
    ]
    methods = source.columns("estimator", *TREATMENT, but=["inference_alpha", "inference_h0"])
    return share_out(rows, [], source.columns(*DESIGN), methods, most_series=5)


def draw(source: Source, sheet: Sheet) -> Plot:
    panels, records = sheet.panels(), source.records(sheet.rows)
    figure, all_axes = grid(
        [sheet.panel_name(rows) for rows in panels], "nominal size", "size less nominal size"
    )
    for axes, rows in zip(all_axes, panels, strict=True):
        axes.axhline(0, **GUIDE)
        for (row, *_), look in sheet.series(rows):
            (p_values,) = complete(records[key_of(row, source.keys)], "p_value")
            if p_values.size:
                error, margin = _discrepancy(p_values)
                axes.plot(_SIZES, error, markevery=5, **look)
                axes.fill_between(
                    _SIZES, error - margin, error + margin, color=look["color"], alpha=0.2, lw=0
                )
    return finish("discrepancy", "P-value discrepancies", _CAPTION, sheet, figure)


def _discrepancy(p_values: Floats) -> tuple[Floats, Floats]:
    """The error in size, and two MCSEs. A test rejects when its p-value is strictly below the nominal size."""
    shares = np.searchsorted(np.sort(p_values), _SIZES, side="left") / p_values.size
    return shares - _SIZES, 2 * np.sqrt(shares * (1 - shares) / p_values.size)


def _has_p_values(row: Labels) -> bool:
    """A warp-speed test has none: one resample a replication gives only a rate for the whole cell."""
    return not getattr(REGISTRY["inference"].get(row["inference"]), "fixed_resamples", None)
