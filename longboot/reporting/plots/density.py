"""The density of an estimator's error, beside the bootstraps' pictures of it."""

from typing import TYPE_CHECKING, Any

from longboot.components.labels import Labels
from longboot.reporting.plots.kernels import Mixture, draw_densities
from longboot.reporting.plots.sheet import GUIDE, Plot, Sheet, finish, grid, share_out
from longboot.reporting.plots.source import DESIGN, TREATMENT, Source, complete, key_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MONTE_CARLO: dict[str, Any] = {"color": "black", "linewidth": 2, "label": "Monte Carlo"}
_CAPTION = "The kernel density of the estimate less the truth, and {}. Bands are two MCSEs."


def density_rows(source: Source) -> list[Labels]:
    return [row for row in source.having("rmsd") if row["inference"] == "density"]


def sheets(source: Source) -> list[Sheet]:
    keys = source.columns("estimator"), source.columns(*DESIGN), source.columns(*TREATMENT)
    return share_out(density_rows(source), *keys, most_panels=6, most_series=5)


def draw(source: Source, sheet: Sheet) -> Plot:
    caption = _CAPTION.format(
        "each bootstrap's density of that error, averaged over the replications"
    )
    figure = _figure(source, sheet, slice(None))
    return finish("density", "Monte Carlo and average bootstrap densities", caption, sheet, figure)


def draw_first(source: Source, sheet: Sheet) -> Plot:
    caption = _CAPTION.format(
        "each bootstrap's density of that error from the first series that it resampled"
    )
    figure = _figure(source, sheet, slice(1))
    return finish(
        "first-density", "Monte Carlo and one series' bootstrap densities", caption, sheet, figure
    )


def _figure(source: Source, sheet: Sheet, replications: slice) -> "Figure":
    panels, records = sheet.panels(), source.records(sheet.rows)
    figure, all_axes = grid([sheet.panel_name(rows) for rows in panels], "error", "density")
    for axes, rows in zip(all_axes, panels, strict=True):
        estimate, truth = max(
            (complete(records[key_of(row, source.keys)], "density_of", "truth") for row in rows),
            key=lambda fields: fields[0].size,
        )
        curves = [(Mixture.of_draws(estimate - truth), _MONTE_CARLO)]
        for (row, *_), look in sheet.series(rows):
            points, bandwidths = complete(
                records[key_of(row, source.keys)], "density_points", "density_bandwidth"
            )
            curves.append((Mixture(points[replications], bandwidths[replications]), look))
        draw_densities(axes, curves)
        axes.axvline(0, **GUIDE)
    return figure
