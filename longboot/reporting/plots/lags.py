"""An estimator, its corrections and its bootstrap: their densities at some lags, and the means at all."""

import dataclasses
from typing import TYPE_CHECKING, Any

import numpy as np

from longboot.components.labels import Labels
from longboot.inference import Record
from longboot.reporting.plots.bias import LAG, at_single_lags
from longboot.reporting.plots.density import density_rows
from longboot.reporting.plots.kernels import Mixture, draw_densities
from longboot.reporting.plots.sheet import Plot, Sheet, curve, finish, grid, share_out, split
from longboot.reporting.plots.source import DESIGN, TREATMENT, Key, Source, complete, key_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LAGS = 8
_TRUTH: dict[str, Any] = {"color": "0.45", "linewidth": 2, "label": "truth", "zorder": 1}
_CAPTION = (
    "Kernel densities of the estimates, and in the last panel their means, in bands of two MCSEs. A `density` "
    "curve is the average bootstrap distribution: each replication's resampled values are sorted, then averaged "
    "rank by rank. If they were measured from the reference value, they are drawn from the truth."
)


def sheets(source: Source) -> list[Sheet]:
    """A sheet for each bootstrap with a density. It also gets the rival corrections: those that it lacks."""
    densities = at_single_lags(density_rows(source))
    setting = source.columns(*DESIGN, "estimator", but=[LAG])
    bootstrap = source.columns("resamples", "bootstrap")
    estimates = {
        key_of(rows[0], setting): rows
        for rows in split(at_single_lags(source.having("bias")), setting)
    }
    found = []
    for sheet in share_out(densities, [*setting, *bootstrap], [], source.columns(*TREATMENT)):
        rows = estimates.get(key_of(sheet.rows[0], setting), [])
        own = [row for row in rows if key_of(row, bootstrap) == key_of(sheet.rows[0], bootstrap)]
        corrections = {row["inference"] for row in own}
        rivals = [row for row in rows if row["inference"] not in corrections]
        found.append(dataclasses.replace(sheet, rows=rivals + own + sheet.rows))
    return found


def average_distribution(record: Record, origin: str) -> Mixture:
    start = "density_of" if origin == "estimate" else "truth"
    points, bandwidths, origins = complete(record, "density_points", "density_bandwidth", start)
    if not origins.size:
        return Mixture(points, bandwidths)
    return Mixture(
        (points + origins[:, None]).mean(axis=0, keepdims=True), bandwidths.mean(keepdims=True)
    )


def draw(source: Source, sheet: Sheet) -> Plot:
    records = source.records(sheet.rows)
    by_lag = split(sheet.rows, [LAG])
    shown = [rows for rows in by_lag if any(row["metric"] != "bias" for row in rows)][:_MOST_LAGS]
    figure, all_axes = grid(
        [*(f"lag {rows[0][LAG]}" for rows in shown), "mean by lag"], "value", "density"
    )
    truths = {rows[0][LAG]: _truth(records[key_of(rows[0], source.keys)]) for rows in by_lag}
    for axes, rows in zip(all_axes, shown, strict=False):
        curves = [(_mixture(source, records, row), look) for (row, *_), look in sheet.series(rows)]
        draw_densities(axes, curves)
        axes.axvline(truths[rows[0][LAG]], **_TRUTH)
    _means(all_axes[-1], sheet, truths)
    return finish("lags", "Distributions by lag", _CAPTION, sheet, figure)


def _truth(record: Record) -> float:
    (truth,) = complete(record, "truth")
    return float(truth[0]) if truth.size else np.nan


def _mixture(source: Source, records: dict[Key, Record], row: Labels) -> Mixture:
    record = records[key_of(row, source.keys)]
    if row["metric"] == "bias":
        return Mixture.of_draws(*complete(record, "estimate"))
    return average_distribution(record, row["inference_origin"])


def _means(axes: "Axes", sheet: Sheet, truths: dict[str, float]) -> None:
    axes.plot(list(map(int, truths)), list(truths.values()), **_TRUTH)
    for series, look in sheet.series([row for row in sheet.rows if row["metric"] == "bias"]):
        curve(
            axes,
            [row | {"value": str(float(row["value"]) + truths[row[LAG]])} for row in series],
            LAG,
            look,
        )
    axes.set(xlabel="lag", ylabel="mean")
    axes.locator_params(axis="x", integer=True)
