"""The distance between the bootstrap and the Monte Carlo density of an estimator's error."""

import functools
import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.draws import generator
from longboot.numerics.measures import Measure

_GRID = 512
_GROUPS = 200
"""Replications are redrawn in this many groups, which bounds the memory."""
_REDRAWS = 100


def silverman_bandwidth(ordered: Floats) -> Floats:
    """Return Silverman's kernel bandwidth along the last axis, which must be sorted.

    It is 0.9 min(sd, IQR / 1.34) count^(-1/5), with the sd alone where the IQR is 0.
    """
    count = ordered.shape[-1]
    sd = ordered.std(axis=-1, ddof=1)
    spread = (_quantile(ordered, 0.75) - _quantile(ordered, 0.25)) / 1.34
    return 0.9 * np.where(spread > 0, np.minimum(sd, spread), sd) * count**-0.2


def _quantile(ordered: Floats, p: float) -> Floats:
    """Interpolate a quantile along a last axis that is already sorted.

    `np.quantile` gives the same, but partitions again, and takes 100 times as long on 999 values.
    """
    left, share = divmod(p * (ordered.shape[-1] - 1), 1)
    below, above = ordered[..., int(left)], ordered[..., int(left) + (share > 0)]
    return below + share * (above - below)


def condense(ordered: Floats, points: int) -> Floats:
    """Summarise each sorted row by the means of `points` equal slices of its distribution."""
    count = ordered.shape[1]
    edges = np.linspace(0, count, points + 1)
    whole = np.minimum(edges.astype(int), count - 1)
    integral = np.cumsum(ordered, axis=1)[:, whole] - (whole + 1 - edges) * ordered[:, whole]
    return np.diff(integral, axis=1) * (points / count)


def density_distance(errors: Floats, points: Floats, bandwidths: Floats) -> Measure:
    """Return the RMSD of Arteche (2020): sqrt(mean_r (p_boot(e_r) - p_mc(e_r))^2).

    p_mc is the Gaussian kernel density of the errors e_r, and p_boot is the average of the
    replications' own kernel densities.

    Parameters
    ----------
    errors : ndarray
        The estimator's error in each replication, or NaN where it failed.
    points : ndarray
        A row of each replication's bootstrap errors, as `condense` gives them.
    bandwidths : ndarray
        The kernel bandwidth of each row.

    Returns
    -------
    Measure
        The RMSD is no average over replications, so its influence comes from redrawing them, in
        the same way in every cell.
    """
    used = np.flatnonzero(~np.isnan(errors + bandwidths))
    if used.size < 2 or np.ptp(errors[used]) == 0:
        return Measure(math.nan, np.zeros(_REDRAWS), used.size)
    groups = min(errors.size, _GROUPS)
    bandwidth = silverman_bandwidth(np.sort(errors[used]))
    # The FFT wraps round, so a margin keeps the ends apart.
    margin = 4 * np.maximum(bandwidth, np.median(bandwidths[used]))
    step = (np.ptp(errors[used]) + 2 * margin) / (_GRID - 1)
    origin = errors[used].min() - margin

    mass = np.zeros((groups, _GRID))
    bootstrap = np.zeros((groups, _GRID // 2 + 1), complex)
    for rows in np.split(used, np.flatnonzero(np.diff(used // groups)) + 1):
        mass[rows % groups] += _bin((errors[rows, None] - origin) / step)
        bootstrap[rows % groups] += _smooth(
            _bin((points[rows] - origin) / step), bandwidths[rows, None] / step
        )

    weights = _redraws(groups)
    mass = weights @ mass
    total = np.maximum(mass.sum(axis=1, keepdims=True), 1)
    gap = (weights @ bootstrap.view(float)).view(complex) - _smooth(mass, bandwidth / step)
    distances = np.sqrt(np.sum(mass / total * (np.fft.irfft(gap) / (total * step)) ** 2, axis=1))
    redrawn = distances[1:]
    return Measure(
        float(distances[0]), (redrawn - redrawn.mean()) / math.sqrt(_REDRAWS - 1), used.size
    )


def _bin(positions: Floats) -> Floats:
    """Share each row's unit mass between the grid points beside its positions.

    Mass that falls off the grid is lost.
    """
    rows, width = len(positions), _GRID + 3
    positions = np.clip(positions + 1, 0, _GRID + 1)
    left: Ints = positions.astype(np.intp)
    right_share = (positions - left).ravel()
    cells = (left + width * np.arange(rows)[:, None]).ravel()
    mass = np.bincount(cells, 1 - right_share, rows * width) + np.bincount(
        cells + 1, right_share, rows * width
    )
    return mass.reshape(rows, width)[:, 1 : _GRID + 1] / positions.shape[1]


def _smooth(mass: Floats, bandwidth: Floats) -> np.typing.NDArray[np.complex128]:
    """Return the Fourier transform of binned mass after Gaussian smoothing."""
    exponent = -2 * (math.pi * bandwidth * np.fft.rfftfreq(_GRID)) ** 2
    return np.fft.rfft(mass) * np.exp(np.maximum(exponent, -60))


@functools.lru_cache(maxsize=1)
def _redraws(groups: int) -> Floats:
    """Return how often each group of replications counts: once in row 0, at random in the rest."""
    redrawn = generator(0).multinomial(groups, np.full(groups, 1 / groups), _REDRAWS)
    return np.vstack([np.ones(groups), redrawn])
