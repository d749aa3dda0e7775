"""Local Whittle for a signal whose spectrum has other spectra added to it.

The spectrum is proportional to g_j = w_j^(-2d) + sum_k theta_k b_kj, where each contaminant b_k has
a known shape and a weight theta_k >= 0. A *point* is d followed by the weights. The objective,
log mean(I_j / g_j) + mean(log g_j), has long flat valleys and often several minima. It is therefore
scanned on a grid, and Newton's method is run from the grid's local minima.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.contaminated_search import Grid, search

GREATEST_WEIGHT = 1e4
"""The bound on each theta, as in the programs of pyelw and LongMemoryTS."""

_D_SPACING = 0.07
_WEIGHTS_ON_GRID = 20
_FAINTEST = 0.1
"""The least positive weight on the grid makes a contaminant at most this share of the signal."""
_BAND_WIDTH = 0.1
"""The scan pools the ordinates in bands of this width in log frequency, so its cost is fixed."""


@dataclass(frozen=True)
class ContaminatedSpectrum:
    """The model of the spectrum at the first m Fourier frequencies w of a series of length n."""

    n: int
    m: int
    shifts: bool
    """Whether level shifts add theta w^-2 / n. Their weight comes first."""
    noise: bool
    """Whether white noise adds a constant theta."""

    @property
    def log_frequencies(self) -> Floats:
        """The logarithms of the m frequencies."""
        return np.log(2 * math.pi / self.n * np.arange(1, self.m + 1))

    def contaminants(self, logs: Floats) -> Floats:
        """Return a row for each contaminant, with its shape at these log frequencies."""
        shapes = np.array([np.exp(-2 * logs) / self.n, np.ones(logs.size)])
        return shapes[[self.shifts, self.noise]]

    def at(self, points: Floats, logs: Floats) -> Floats:
        """Return g at these log frequencies, with a row for each point."""
        return np.exp(-2 * points[:, :1] * logs) + points[:, 1:] @ self.contaminants(logs)

    def fit(self, power: Floats, lower: float, upper: float) -> Floats:
        """Return the point that minimises the objective, for each row of `power`.

        Parameters
        ----------
        power : ndarray of shape (count, m)
            The periodogram ordinates.
        lower, upper : float
            The bounds on d.

        Returns
        -------
        ndarray of shape (count, 1 + contaminants)
            A minimum at a bound is returned exactly, and a row of zeros gives NaN.
        """
        logs = self.log_frequencies
        with np.errstate(divide="ignore", invalid="ignore"):
            scaled = np.ascontiguousarray(power / power.max(axis=1, keepdims=True), dtype=float)
        box = np.array([[lower, 0.0, 0.0], [upper, GREATEST_WEIGHT, GREATEST_WEIGHT]])
        edges, grid = _grid(self, lower, upper)
        pooled = np.add.reduceat(scaled, edges, axis=1)
        return search(scaled, logs, self.contaminants(logs), box, pooled, grid)

    def standard_error(self, points: Floats) -> Floats:
        """Return the standard error of d from Fisher's information, with the weights unknown.

        It is 1 / sqrt(sum_j e_j^2), where e is the residual of the derivative of log g in d, from a
        regression on a constant and on its derivatives in the weights.
        """
        logs = self.log_frequencies
        spectrum = self.at(points, logs)
        in_d = -2 * logs * np.exp(-2 * points[:, :1] * logs) / spectrum
        columns = [shape / spectrum for shape in self.contaminants(logs)] + [in_d]
        columns = [column - column.mean(axis=1, keepdims=True) for column in columns]
        for earlier, later in itertools.combinations(columns, 2):  # Gram-Schmidt, in place
            squares = np.maximum((earlier**2).sum(axis=1), 1e-300)
            later -= ((earlier * later).sum(axis=1) / squares)[:, None] * earlier
        with np.errstate(divide="ignore"):
            return 1 / np.linalg.norm(columns[-1], axis=1)


@functools.lru_cache(maxsize=32)
def _grid(model: ContaminatedSpectrum, lower: float, upper: float) -> tuple[Ints, Grid]:
    """Return the first ordinate of each band, and the grid to scan."""
    logs = model.log_frequencies
    edges = np.unique(np.floor((logs - logs[0]) / _BAND_WIDTH), return_index=True)[1]
    sizes = np.diff(edges, append=model.m)
    centres = np.add.reduceat(logs, edges) / sizes

    ds = np.linspace(lower, upper, math.ceil((upper - lower) / _D_SPACING) + 1)
    shapes = model.contaminants(centres)
    points = np.array(
        [
            (d, *weights)
            for d in ds
            for weights in itertools.product(*map(_weights, shapes * np.exp(2 * d * centres)))
        ]
    )
    log_spectra = np.log(model.at(points, centres))
    reciprocals = np.exp(log_spectra @ sizes / model.m - log_spectra.T)
    neighbours = _neighbours((ds.size, *[_WEIGHTS_ON_GRID] * len(shapes)))
    return edges, (points, np.ascontiguousarray(reciprocals), neighbours)


def _weights(ratio: Floats) -> Floats:
    """Return the weights to try for a contaminant that stands in this ratio to the signal."""
    faintest = min(_FAINTEST / ratio.max(), GREATEST_WEIGHT / 10)
    overwhelming = min(1 / (_FAINTEST * ratio.min()), GREATEST_WEIGHT / 2)
    between = np.geomspace(faintest, overwhelming, _WEIGHTS_ON_GRID - 2)
    return np.array([0, *between, GREATEST_WEIGHT])


def _neighbours(shape: tuple[int, ...]) -> Ints:
    """Return the flat indices of each cell's neighbours along each axis, of which d's is first.

    A cell stands in for a neighbour that it lacks. At a bound of d it has none in d, so that a
    search always starts there: a minimum at a bound often lies on a plateau, which the grid cannot
    tell from a slope.
    """
    cells = np.indices(shape).reshape(len(shape), -1)
    steps = [sign * axis[:, None] for axis in np.eye(len(shape), dtype=int) for sign in (-1, 1)]
    found = np.column_stack(
        [np.ravel_multi_index(tuple(cells + step), shape, mode="clip") for step in steps]
    )
    at_bound = np.flatnonzero((cells[0] == 0) | (cells[0] == shape[0] - 1))
    found[at_bound, :2] = at_bound[:, None]
    return found
