"""Gaussian kernel density estimates, with their Monte Carlo standard errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.axes import Axes

from longboot.numerics import Floats
from longboot.numerics.density import silverman_bandwidth
from longboot.reporting.plots.drawing import draw_band
from longboot.reporting.plots.figures import Style

_GRID_POINTS = 160
_BATCH = 250
"""How many replications are evaluated at once, which bounds the memory."""


@dataclass(frozen=True)
class KernelDensity:
    """The mean of several replications' Gaussian kernel densities.

    ``scipy.stats.gaussian_kde`` has one bandwidth for all its points, and no standard error.

    Attributes
    ----------
    points : ndarray of shape (replications, points)
        Each replication's points, which have equal weights.
    bandwidths : ndarray of shape (replications,)
        Each replication's bandwidth.
    """

    points: Floats
    bandwidths: Floats

    @classmethod
    def from_draws(cls, draws: Floats) -> Self:
        """Return the usual estimate from one draw a replication, with Silverman's bandwidth."""
        draws = draws[np.isfinite(draws)]
        bandwidth = silverman_bandwidth(np.sort(draws)) if draws.size > 1 else 0.0
        return cls(draws[:, None], np.full(draws.size, bandwidth))

    def evaluate(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the density at `x`, and its MCSE. A replication with no spread adds nothing."""
        total, squares = np.zeros((2, x.size))
        spread = np.flatnonzero(self.bandwidths > 0)
        for batch in np.split(spread, range(_BATCH, spread.size, _BATCH)):
            widths = self.bandwidths[batch, None]
            grid = (x / widths).astype(np.float32)
            centres = (self.points[batch] / widths).astype(np.float32)
            z = grid[:, None, :] - centres[:, :, None]
            kernels = np.exp(np.maximum(-0.5 * z * z, -60))
            densities = kernels.mean(axis=1) / (widths * math.sqrt(2 * math.pi))
            total += densities.sum(axis=0)
            squares += (densities**2).sum(axis=0)
        count = len(self.points)
        mean = total / count
        return mean, np.sqrt(np.maximum(squares / count - mean**2, 0) / max(count - 1, 1))


def draw_densities(axes: Axes, curves: Sequence[tuple[KernelDensity, Style]]) -> None:
    """Draw densities in bands of two MCSEs, over a range that holds nearly all of each."""
    curves = [(kde, style) for kde, style in curves if (kde.bandwidths > 0).any()]
    if not curves:
        axes.text(0.5, 0.5, "too few distinct values", ha="center", transform=axes.transAxes)
        return
    ends = [
        np.quantile(kde.points, [0.005, 0.995]) + np.median(kde.bandwidths) * np.array([-2, 2])
        for kde, _ in curves
    ]
    x = np.linspace(np.min(ends), np.max(ends), _GRID_POINTS)
    for kde, style in curves:
        density, mcse = kde.evaluate(x)
        axes.plot(x, density, markevery=_GRID_POINTS // 8, **style)
        draw_band(axes, x, density, 2 * mcse, style["color"], alpha=0.15)
    axes.set_ylim(bottom=0)
