"""Minimising sum_j I_j exp(b . x_j), the local polynomial Whittle objective, for a whole batch."""

import math

import numpy as np
from numpy.typing import NDArray

from longboot.numerics import Floats
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import exp, log

_MAX_STEPS = 200
_LONGEST_STEP = 1.0
_LANES = 64
"""Rows are solved side by side, along the last axis of every array, so that the loops vectorise."""


def orthogonalised(columns: Floats) -> tuple[Floats, float]:
    """All but the first column, a constant, made orthogonal and standardised; and the last one's spread before."""
    q, r = np.linalg.qr(columns)
    root = math.sqrt(len(columns))
    return q[:, 1:] * math.copysign(root, r[-1, -1]), abs(float(r[-1, -1])) / root


def minimise_tilted_sums(power: Floats, x: Floats, precision: float) -> Floats:
    """The last entry of the b that minimises sum_j power_j exp(b . x_j), for each row of `power`.

    The columns of `x` must be orthogonal, with mean 0 and variance 1. The log of the sum is convex.
    Newton's method starts from the log-periodogram regression, and halves any step that goes uphill.
    A row without a minimum, such as one of zeros, gives NaN.
    """
    padded = np.empty((len(x), -(-len(power) // _LANES) * _LANES))
    padded[:, : len(power)] = power.T
    padded[:, len(power) :] = 1.0
    out = np.empty(padded.shape[1])
    _solve(padded, np.ascontiguousarray(x), math.sqrt(precision), out)
    return out[: len(power)]


@kernel
def _solve(power: Floats, x: Floats, last_step: float, out: Floats) -> None:
    m, size = x.shape
    b, step, sums = (
        np.empty((size, _LANES)),
        np.empty((size, _LANES)),
        np.empty((size + 1, size + 1, _LANES)),
    )
    terms, least, active = np.empty(_LANES), np.empty(_LANES), np.empty(_LANES, np.bool_)
    for first in range(0, out.size, _LANES):
        for i in range(_LANES):
            least[i], active[i], out[first + i] = np.inf, True, np.nan
        b[:] = 0.0
        for j in range(m):
            ordinates = power[j, first:]
            for i in range(_LANES):
                terms[i] = log(ordinates[i] + 1e-300)
            for k in range(size):
                weight = x[j, k] / m
                for i in range(_LANES):
                    b[k, i] -= weight * terms[i]
        for _ in range(_MAX_STEPS):
            _moments(power, first, x, b, terms, sums)
            _newton_direction(sums)
            if not _move(sums, b, step, least, active, last_step, out[first:]):
                break


@kernel
def _moments(power: Floats, first: int, x: Floats, b: Floats, terms: Floats, sums: Floats) -> None:
    """The upper triangle of sum_j power_j exp(b . x_j) z_j z_j', where z_j is 1 followed by x_j."""
    m, size = x.shape
    sums[:] = 0.0
    for j in range(m):
        ordinates, last = power[j, first:], x[j, size - 1]
        for i in range(_LANES):
            terms[i] = last * b[size - 1, i]
        for k in range(size - 1):
            weight = x[j, k]
            for i in range(_LANES):
                terms[i] += weight * b[k, i]
        for i in range(_LANES):
            terms[i] = ordinates[i] * exp(min(max(terms[i], -600.0), 600.0))
        for k in range(size + 1):
            for q in range(k, size + 1):
                weight = (x[j, k - 1] if k else 1.0) * (x[j, q - 1] if q else 1.0)
                for i in range(_LANES):
                    sums[k, q, i] += weight * terms[i]


@kernel
def _newton_direction(sums: Floats) -> None:
    """Put Hessian^-1 gradient of the log of the sum in the first column, below the sum itself."""
    size = len(sums)
    for k in range(1, size):
        for i in range(_LANES):
            sums[k, 0, i] = sums[0, k, i]
    for pivot in range(size - 1):  # the first pivot turns the moments into covariances
        for k in range(pivot + 1, size):
            for q in range(k, size):
                for i in range(_LANES):
                    sums[k, q, i] -= sums[pivot, k, i] / sums[pivot, pivot, i] * sums[pivot, q, i]
            if pivot:
                for i in range(_LANES):
                    sums[k, 0, i] -= sums[pivot, k, i] / sums[pivot, pivot, i] * sums[pivot, 0, i]
    for k in range(size - 1, 0, -1):
        for q in range(k + 1, size):
            for i in range(_LANES):
                sums[k, 0, i] -= sums[k, q, i] * sums[q, 0, i]
        for i in range(_LANES):
            sums[k, 0, i] /= max(sums[k, k, i], 1e-12 * sums[0, 0, i])


@kernel
def _move(
    sums: Floats,
    b: Floats,
    step: Floats,
    least: Floats,
    active: NDArray[np.bool_],
    last_step: float,
    out: Floats,
) -> bool:
    """Step on, or half back if the sum has risen. Returns whether any row is still moving."""
    moving = False
    for i in range(_LANES):
        if not active[i]:
            continue
        if sums[0, 0, i] > least[i] * (1 + 1e-12):
            for k in range(len(b)):
                step[k, i] /= 2
                b[k, i] += step[k, i]
        else:
            least[i], squares = sums[0, 0, i], 0.0
            for k in range(len(b)):
                squares += sums[k + 1, 0, i] ** 2
            length = math.sqrt(squares)
            share = min(1.0, _LONGEST_STEP / length)
            for k in range(len(b)):
                step[k, i] = share * sums[k + 1, 0, i]
                b[k, i] -= step[k, i]
            if length < last_step:
                out[i] = b[len(b) - 1, i]
            active[i] = length >= last_step
        moving |= active[i]
    return moving
