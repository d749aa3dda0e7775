"""Nested-loop plots: one metric over every design, side by side. Rücker and Schwarzer (2014)."""

import dataclasses
from typing import TYPE_CHECKING

import numpy as np

from longboot.components.labels import Labels
from longboot.reporting.plots.sheet import GUIDE, Plot, Sheet, finish, mark_levels, share_out, split
from longboot.reporting.plots.source import DESIGN, TREATMENT, Source, key_of, margins, numbers
from longboot.reporting.tables.naming import short

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CAPTION = "Each step is a design, whose settings are given underneath. Bars are two MCSEs."
_HEADLINES = ("coverage", "rejection", "bias", "rmse")
_NOMINAL = {"coverage": "inference_level", "rejection": "inference_alpha"}
_MOST_DESIGNS = 32


def sheets(source: Source) -> list[Sheet]:
    """The main metrics, unless none of them was chosen."""
    metrics = list(dict.fromkeys(row["metric"] for row in source.rows))
    found = []
    for metric in [metric for metric in _HEADLINES if metric in metrics] or metrics:
        rows = source.having(metric)
        apart = source.apart(rows)
        methods = source.columns("estimator", *TREATMENT)
        found += [
            dataclasses.replace(sheet, label=", ".join(filter(None, [metric, sheet.label])))
            for sheet in share_out(
                rows, apart, source.columns(*DESIGN), methods, most_panels=_MOST_DESIGNS
            )
        ]
    return found


def draw(source: Source, sheet: Sheet) -> Plot:
    from matplotlib.figure import Figure

    designs = [rows[0] for rows in sheet.panels()]
    places = {key_of(row, sheet.panel_keys): place for place, row in enumerate(designs)}
    loops = [key for key in sheet.panel_keys if len(split(designs, [key])) > 1] or ["n"]
    metric = sheet.rows[0]["metric"]
    figure = Figure(figsize=(10, 4 + 0.3 * len(loops)))
    axes = figure.add_subplot(figure.add_gridspec(2, 1, height_ratios=[3.6, 0.3 * len(loops)])[0])
    below = figure.add_subplot(axes.get_gridspec()[1], sharex=axes)  # type: ignore[index]
    all_series = list(sheet.series(sheet.rows))
    for number, (series, look) in enumerate(all_series, 1):
        at = np.array([places[key_of(row, sheet.panel_keys)] for row in series])
        steps = np.full(len(designs), np.nan)
        steps[at] = numbers(series)
        x = (np.arange(len(designs))[:, None] + [0, 1]).ravel()
        axes.plot(
            x, steps.repeat(2), color=look["color"], linestyle=look["linestyle"], linewidth=0.9
        )
        aside = number / (len(all_series) + 1)
        marks = look.copy()
        marks.update(linestyle="none", elinewidth=0.8)
        axes.errorbar(at + aside, steps[at], margins(series), **marks)
    if metric == "bias":
        axes.axhline(0, **GUIDE)
    mark_levels(axes, sheet.rows, _NOMINAL.get(metric, ""))
    axes.set(ylabel=metric, xticks=[], xlim=(0, len(designs)))
    _show_loops(below, designs, loops)
    return finish("nested", "Nested loops", _CAPTION, sheet, figure)


def _show_loops(axes: "Axes", designs: list[Labels], loops: list[str]) -> None:
    """A strip for each setting, outermost first, with a box for each run of one value."""
    for depth, key in enumerate(loops):
        outer = [key_of(design, loops[: depth + 1]) for design in designs]
        starts = [i for i in range(len(designs)) if i == 0 or outer[i] != outer[i - 1]]
        for number, (start, stop) in enumerate(
            zip(starts, [*starts[1:], len(designs)], strict=True)
        ):
            axes.barh(depth, stop - start, 0.92, start, color="0.86" if number % 2 else "0.94")
            text = designs[start][key].replace(" ", "\n", 1)
            axes.text((start + stop) / 2, depth, text, ha="center", va="center", size="x-small")
    axes.set_yticks(range(len(loops)), [short(key) for key in loops])
    axes.set_ylim(len(loops) - 0.5, -0.5)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
