"""Gaussian kernel densities, with their Monte Carlo error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.density import silverman_bandwidth

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_GRID = 160
_BATCH = 250


@dataclass(frozen=True)
class Mixture:
    """The mean of some replications' kernel densities, each given by a row of points and a bandwidth."""

    points: Floats
    bandwidths: Floats

    @classmethod
    def of_draws(cls, draws: Floats) -> Self:
        """One point a replication, with Silverman's bandwidth."""
        draws = draws[np.isfinite(draws)]
        bandwidth = silverman_bandwidth(np.sort(draws)) if draws.size > 1 else 0.0
        return cls(draws[:, None], np.full(draws.size, bandwidth))

    def at(self, x: Floats) -> tuple[Floats, Floats]:
        """The density and its MCSE. A replication with no spread has no density, and adds nothing."""
        total, squares = np.zeros((2, x.size))
        spread = np.flatnonzero(self.bandwidths > 0)
        for rows in np.split(spread, range(_BATCH, spread.size, _BATCH)):
            widths = self.bandwidths[rows, None]
            z = ((x / widths)[:, None].astype("f4")) - (self.points[rows] / widths)[
                :, :, None
            ].astype("f4")
            each = np.exp(np.maximum(-0.5 * z * z, -60)).mean(axis=1) / (
                widths * math.sqrt(2 * math.pi)
            )
            total += each.sum(axis=0)
            squares += (each**2).sum(axis=0)
        count = len(self.points)
        mean = total / count
        return mean, np.sqrt(np.maximum(squares / count - mean**2, 0) / max(count - 1, 1))


def draw_densities(axes: "Axes", curves: Sequence[tuple[Mixture, dict[str, Any]]]) -> None:
    """Over a range that holds nearly all of each."""
    curves = [(mixture, look) for mixture, look in curves if (mixture.bandwidths > 0).any()]
    if not curves:
        axes.text(0.5, 0.5, "too few distinct values", ha="center", transform=axes.transAxes)
        return
    ends = [
        np.quantile(mixture.points, [0.005, 0.995])
        + np.median(mixture.bandwidths) * np.array([-2, 2])
        for mixture, _ in curves
    ]
    x = np.linspace(np.min(ends), np.max(ends), _GRID)
    for mixture, look in curves:
        density, mcse = mixture.at(x)
        axes.plot(x, density, markevery=_GRID // 8, **look)
        axes.fill_between(
            x, density - 2 * mcse, density + 2 * mcse, color=look["color"], alpha=0.15, linewidth=0
        )
    axes.set_ylim(bottom=0)
