"""Four views of a series and its memory."""

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import NullFormatter, StrMethodFormatter

from longboot.analysis.answer import Analysis
from longboot.analysis.methods import pilot_method
from longboot.detrending import residuals
from longboot.estimators import Estimator
from longboot.numerics import Floats
from longboot.reporting.plots.figures import COLOURS, house_style, save
from longboot.sample import Sample

_DATA, _FIT = COLOURS[:2]
_FILLED, _SHADE = "0.55", "0.9"
_MOST_POINTS = 3000


class _NotebookFigure(Figure):
    """A figure that a notebook shows even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        with house_style():
            self.savefig(picture, format="png", dpi=100)
        return picture.getvalue()


def draw(analysis: Analysis, path: Path | None = None) -> Figure:
    """Return a figure with the four views of an analysis, and save it if a path is given."""
    estimator = _bandwidth_estimator(analysis)
    with house_style(), np.errstate(all="ignore"):
        figure = _NotebookFigure(figsize=(10, 7))
        (series, acf), (spectrum, bandwidths) = figure.subplots(2, 2)
        _series(series, analysis)
        _acf(acf, analysis.sample)
        _spectrum(spectrum, analysis.sample, estimator)
        _bandwidths(bandwidths, analysis.sample, estimator)
        if path:
            save(figure, path)
    return figure


def _bandwidth_estimator(analysis: Analysis) -> Estimator:
    """Return the analysis's first estimator of d with a bandwidth, or else the pilot."""
    for estimator in (result.method.estimator for result in analysis.results):
        has_bandwidth = estimator.target.measures_memory and "m" in estimator.settings()
        if has_bandwidth and estimator.has_standard_error():
            return estimator
    return pilot_method(analysis.sample.n).estimator


def _series(axes: Axes, analysis: Analysis) -> None:
    """Draw the series and its trend. A long one is drawn as the band between its extremes.

    Filled values are one draw, in grey, and each stretch of them is shaded.
    """
    series = analysis.series
    times = np.arange(1.0, series.values.size + 1) if series.times is None else series.times
    step = -(-times.size // _MOST_POINTS)
    completed, missing = analysis.sample.values[0], np.isnan(series.values)
    if missing.any():
        _trace(axes, times, completed, step, _FILLED)
        _shade(axes, times, missing, step)
    _trace(axes, times, series.values, step, _DATA)
    trend = completed - residuals(analysis.sample).values[0]
    axes.plot(times[[0, -1]], trend[[0, -1]], color=_FIT)
    axes.set(title="The series and its linear trend", xlabel="time", ylabel=series.column or "")


def _trace(axes: Axes, times: Floats, values: Floats, step: int, colour: str) -> None:
    """Draw the values that are not NaN, as a line or as the extremes of each `step` of them."""
    if step > 1:
        edges = np.arange(0, times.size, step)
        low, high = np.fmin.reduceat(values, edges), np.fmax.reduceat(values, edges)
        axes.fill_between(times[edges], low, high, color=colour, linewidth=0.5)
        return
    axes.plot(times, values, color=colour, linewidth=0.7)
    missing = np.pad(np.isnan(values), 1, constant_values=True)
    if (alone := ~missing[1:-1] & missing[:-2] & missing[2:]).any():  # No line reaches these.
        axes.plot(times[alone], values[alone], ".", color=colour, markersize=1.5)


def _shade(axes: Axes, times: Floats, missing: np.typing.NDArray[np.bool_], step: int) -> None:
    """Shade where most of each `step` of values is missing, and say how many are."""
    edges = np.arange(0, times.size, step)
    is_shaded = np.add.reduceat(missing, edges, dtype=int) > step / 2
    changes = step * np.flatnonzero(np.diff(is_shaded, prepend=False, append=False))
    limits = np.interp(changes - 0.5, np.arange(times.size), times)
    spans = list(zip(limits[::2], limits[1::2] - limits[::2], strict=True))
    axes.broken_barh(
        spans, (0, 1), transform=axes.get_xaxis_transform(), color=_SHADE, linewidth=0, zorder=0
    )
    key = Patch(facecolor=_SHADE, edgecolor=_FILLED, label=f"{missing.sum():,} filled (one draw)")
    axes.legend(handles=[key], loc="upper left")


def _acf(axes: Axes, sample: Sample) -> None:
    lags = max(1, min(sample.n // 4, 200))
    covariances = sample.autocovariances(lags)[0]
    axes.axhspan(
        -1.96 / sample.n**0.5,
        1.96 / sample.n**0.5,
        color="0.88",
        label="95% band under independence",
    )
    axes.vlines(
        np.arange(1, lags + 1), 0, covariances[1:] / covariances[0], color=_DATA, linewidth=0.9
    )
    axes.set(title="Autocorrelations", xlabel="lag")
    axes.legend(loc="upper right")


def _spectrum(axes: Axes, sample: Sample, estimator: Estimator) -> None:
    """Draw the periodogram, and the power law that the estimator fits to its lowest frequencies."""
    power = sample.periodogram(sample.n // 2)[0]
    m, d = estimator.settings()["m"], estimator(sample)[0]
    frequencies = np.arange(1, power.size + 1) / sample.n
    shown = np.arange(power.size)
    if power.size > _MOST_POINTS:
        shown = _log_spaced(1, power.size, _MOST_POINTS) - 1
    shown = shown[power[shown] > 1e-20 * power.max()]
    axes.loglog(frequencies[shown], power[shown], ".", color=_DATA, markersize=3, alpha=0.6)
    level = np.mean(power[:m] * frequencies[:m] ** (2 * d))
    ends = frequencies[[0, m - 1]]
    axes.loglog(
        ends,
        level * ends ** (-2 * d),
        color=_FIT,
        label=f"slope -2d, with d = {d:.2f} from m = {m}",
    )
    for axis in (axes.xaxis, axes.yaxis):  # the default ticks are typeset as mathematics
        axis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axis.set_minor_formatter(NullFormatter())
    axes.set(title="Periodogram", xlabel="cycles per observation")
    axes.legend(loc="lower left")


def _bandwidths(axes: Axes, sample: Sample, estimator: Estimator) -> None:
    """Draw the estimate of d against the bandwidth, from a quarter of its own to four times it."""
    chosen = estimator.settings()["m"]
    sizes = np.union1d(
        _log_spaced(
            max(2, chosen // 4), min(4 * chosen, sample.n // 2), 30 if sample.n < 10**5 else 8
        ),
        chosen,
    )
    variants = [
        variant for m in sizes if not any((variant := estimator.replace(m=int(m))).check(sample.n))
    ]
    sizes = np.array([variant.m for variant in variants])
    estimates: Floats = np.array([variant(sample)[0] for variant in variants])
    margins = 1.96 * np.array([variant.standard_error(sample)[0] for variant in variants])
    axes.fill_between(
        sizes, estimates - margins, estimates + margins, color=_DATA, alpha=0.2, linewidth=0
    )
    axes.plot(sizes, estimates, color=_DATA)
    axes.axvline(chosen, color=_FIT, linewidth=1)
    for d in (0, 0.5):
        axes.axhline(d, color="0.5", linestyle=":", linewidth=1)
    axes.set(title=f"{estimator.kind}, with 95% band", xlabel="bandwidth m", ylabel="d")


def _log_spaced(first: int, last: int, count: int) -> np.typing.NDArray[np.int_]:
    return np.unique(np.rint(np.geomspace(first, last, count)).astype(int))
