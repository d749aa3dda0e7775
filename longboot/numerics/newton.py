"""Minimising a smooth function over a box, for every row of a batch at once.

`scipy.optimize.minimize` takes one row at a time, and so is 35 times slower on 100 Whittle fits of
ARFIMA(1, d, 0) at n = 500.
"""

import functools
import itertools
from collections.abc import Callable

import numpy as np

from longboot.numerics import Floats, Ints

Objective = Callable[[Ints, Floats], Floats]
"""Maps some rows, and several points for each (rows by points by coordinates), to their values."""

_SPACING = 1e-5
_LEAST_GAIN = 1e-8
_LONGEST_STEP = 0.3
_NEAR_BOUND = 1e-3
_MAX_TRIALS = 200


def minimise(objective: Objective, start: Floats, lower: Floats, upper: Floats) -> Floats:
    """Find a local minimum for each row, by projected Newton steps (Bertsekas 1982).

    The derivatives are numerical, and a step is halved until it descends. A row stops by its own
    progress alone.

    Parameters
    ----------
    objective : Objective
        It and its coordinates should be of order 1, and it must be defined 1e-5 beyond the box.
    start : ndarray
        A starting point in each row.
    lower, upper : ndarray
        The corners of the box, for all rows or for each.

    Returns
    -------
    ndarray
        The minima, with NaN in a row whose objective is not finite at its start.
    """
    best, minimum = np.full(start.shape, np.nan), np.full(len(start), np.inf)
    trial, rows = np.clip(start, lower, upper), np.arange(len(start))
    lower, upper = np.broadcast_to(lower, start.shape), np.broadcast_to(upper, start.shape)
    offsets, to_derivatives = _stencil(start.shape[1])
    for _ in range(_MAX_TRIALS):
        values = objective(rows, trial[rows, None] + offsets)
        descended = (values[:, 0] <= minimum[rows]) & np.isfinite(values).all(axis=1)
        advancing, backtracking, values = rows[descended], rows[~descended], values[descended]

        best[advancing], minimum[advancing] = trial[advancing], values[:, 0]
        derivatives = ((values - values[:, :1])[:, None, None] * to_derivatives).sum(axis=-1)
        gradient, hessian = derivatives[:, 0], derivatives[:, 1:]
        trial[advancing] = _newton_point(
            best[advancing], gradient, hessian, lower[advancing], upper[advancing]
        )
        gain = np.abs(gradient * (trial[advancing] - best[advancing])).sum(axis=1)
        converged = gain < _LEAST_GAIN
        best[advancing[converged]] = trial[advancing[converged]]

        trial[backtracking] = (trial[backtracking] + best[backtracking]) / 2
        still_apart = np.abs(trial[backtracking] - best[backtracking]).max(axis=1) > 1e-9
        rows = np.concatenate([advancing[~converged], backtracking[still_apart]])
        if rows.size == 0:
            break
    return best


def _newton_point(
    x: Floats, gradient: Floats, hessian: Floats, lower: Floats, upper: Floats
) -> Floats:
    """Return where one Newton step leads from each row of `x`, within the box.

    A coordinate that presses on a bound is cut loose from the others, and the curvature is made
    positive.
    """
    free = np.where(gradient > 0, x - lower, upper - x) > _NEAR_BOUND
    free &= lower < upper
    coupled = (free[:, :, None] & free[:, None, :]) | np.eye(x.shape[1], dtype=bool)
    eigenvalues, eigenvectors = np.linalg.eigh(hessian * coupled)
    along = (eigenvectors * gradient[:, :, None]).sum(axis=1) / np.maximum(
        np.abs(eigenvalues), 1e-4
    )
    step = -(eigenvectors * along[:, None, :]).sum(axis=2)
    step /= np.maximum(1, np.abs(step * free).max(axis=1, keepdims=True) / _LONGEST_STEP)
    return np.clip(x + step, lower, upper)


@functools.cache
def _stencil(size: int) -> tuple[Floats, Floats]:
    """Return offsets, and the weights that turn values there into the gradient over the Hessian.

    The centre is first, and offsets that agree in the first coordinate are adjacent.
    """
    unit = np.eye(size)
    pairs = list(itertools.combinations_with_replacement(range(size), 2))
    moves = np.array([0 * unit[0], *unit, *-unit, *(unit[i] + unit[j] for i, j in pairs if i < j)])
    moves = moves[np.argsort(moves[:, 0] % 3, kind="stable")]
    terms = [moves[:, i] * moves[:, j] / (1 + (i == j)) for i, j in pairs]
    quadratic = np.linalg.inv(np.column_stack([np.ones(len(moves)), moves, *terms]))
    weights = np.empty((size + 1, size, len(moves)))
    weights[0] = quadratic[1 : size + 1] / _SPACING
    for (i, j), row in zip(pairs, quadratic[size + 1 :], strict=True):
        weights[1 + i, j] = weights[1 + j, i] = row / _SPACING**2
    return _SPACING * moves, weights
