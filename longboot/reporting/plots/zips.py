"""Zip plots: the intervals themselves, those that miss on top. Morris, White and Crowther (2019)."""

from typing import TYPE_CHECKING

import numpy as np

from longboot.inference import Record
from longboot.numerics import Floats
from longboot.reporting.plots.figures import COLOURS
from longboot.reporting.plots.sheet import GUIDE, Plot, Sheet, finish, grid, mark_levels, share_out
from longboot.reporting.plots.source import (
    DESIGN,
    TREATMENT,
    Source,
    complete,
    key_of,
    margins,
    numbers,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LINES = 300
_CAPTION = (
    "Intervals are ranked by the distance from their middle to the truth, over their width, so those above the "
    f"solid line miss. At most {_LINES} are drawn, at evenly spaced ranks. That line is the coverage, in a band "
    "of two MCSEs; the dashed one is the nominal level."
)


def sheets(source: Source) -> list[Sheet]:
    cells = {key_of(row, source.keys) for row in source.results.rows if row["metric"] == "width"}
    rows = [row for row in source.having("coverage") if key_of(row, source.keys) in cells]
    figure_keys = [*source.columns(*DESIGN), *source.apart(rows)]
    return share_out(rows, figure_keys, source.columns("estimator", *TREATMENT), [], most_panels=6)


def ranked(record: Record) -> tuple[Floats, Floats]:
    """The ends of the intervals less the truth, from the best centred to the worst miss."""
    lower, upper, truth = complete(record, "lower", "upper", "truth")
    lower, upper = lower - truth, upper - truth
    with np.errstate(all="ignore"):
        distance = np.nan_to_num(np.abs(lower + upper) / (upper - lower))
    order = np.lexsort((distance, (lower > 0) | (upper < 0)))
    return lower[order], upper[order]


def draw(source: Source, sheet: Sheet) -> Plot:
    panels, records = sheet.panels(), source.records(sheet.rows)
    titles = [sheet.panel_name(rows) for rows in panels]
    figure, all_axes = grid(titles, "interval less the truth", "rank, as a share", sharex=True)
    intervals = [ranked(records[key_of(rows[0], source.keys)]) for rows in panels]
    ends = np.abs(np.concatenate([end for pair in intervals for end in pair]))
    ends = ends[np.isfinite(ends) & (ends > 0)]
    reach = 1.2 * float(np.quantile(ends, 0.99)) if ends.size else 1.0
    for axes, rows, (lower, upper) in zip(all_axes, panels, intervals, strict=True):
        _zip(axes, lower.clip(-reach, reach), upper.clip(-reach, reach))
        coverage, margin = numbers(rows)[0], margins(rows)[0]
        axes.axhline(coverage, color="black", linewidth=0.9, label="coverage")
        axes.axhspan(coverage - margin, coverage + margin, color="black", alpha=0.15, linewidth=0)
        axes.axvline(0, **GUIDE | {"zorder": 3})
        mark_levels(axes, rows, "inference_level")
        axes.set(xlim=(-reach, reach), ylim=(0, 1.01))
    return finish("zip", "Zip plots", _CAPTION, sheet, figure)


def _zip(axes: "Axes", lower: Floats, upper: Floats) -> None:
    shown = np.linspace(0, len(lower) - 1, min(len(lower), _LINES)).round().astype(int)
    misses = (lower[shown] > 0) | (upper[shown] < 0)
    for ranks, colour, label in (
        (shown[~misses], COLOURS[5], "covers"),
        (shown[misses], COLOURS[1], "misses"),
    ):
        heights = (ranks + 0.5) / max(len(lower), 1)
        axes.hlines(
            heights, lower[ranks], upper[ranks], color=colour, linewidth=0.7, label=label, zorder=0
        )
