"""Drawing stationary series whose autocovariances are exact from the first observation."""

import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from longboot.numerics import Floats, durbin_levinson
from longboot.numerics.filters import burn_in_length, convolve, fft_length
from longboot.numerics.models import ArfimaModel, Model

_WORKING_VALUES = 2**21
_LARGEST_CIRCLE = 2**24
_PAST_NODES = 14
_NEGLIGIBLE_SHARE = 1e-10
"""A part of the remote past with less than this share of the series' variance is left out."""
_HARMLESS_GAIN = 1e3
_CHECKED_LAGS = 20_000
_TOLERANCE = 1e-3
"""The error that rounding may leave in the innovations' autocovariances, over their variance."""


def gaussian_series(model: Model, n: int, count: int, rng: np.random.Generator) -> Floats:
    """Draw `count` rows of Gaussian noise, each of length n, with the model's autocovariances.

    The method is circulant embedding (Davies and Harte 1987) where a non-negative embedding exists,
    and otherwise the Durbin-Levinson recursion, which costs n^2.
    """
    amplitudes = _embedding(model, n)
    if amplitudes is None:
        return durbin_levinson.simulate(
            np.array(model.autocovariances(n - 1)), rng.standard_normal((count, n))
        )

    def draw(rows: int) -> Floats:
        normals = rng.standard_normal((rows, 2 * amplitudes.size)).view(np.complex128)
        return np.fft.irfft(normals * amplitudes)[:, :n]

    return _in_batches(draw, count, 2 * amplitudes.size)


def linear_series(
    model: ArfimaModel,
    n: int,
    count: int,
    rng: np.random.Generator,
    innovations: Callable[[int, int], Floats],
) -> Floats:
    """Draw `count` rows of length n, as the model's causal filter of any innovations.

    `innovations(rows, length)` must give uncorrelated values with unit variance. The filter starts
    at least n steps before the sample. Under long memory, what happened earlier still matters. It
    is a sum of many small terms, so it is drawn as a Gaussian with its exact covariance.
    """
    response, past = _causal_parts(model, n)

    def draw(rows: int) -> Floats:
        recent = convolve(innovations(rows, response.size), response)[:, -n:]
        return recent + rng.standard_normal((rows, len(past))) @ past

    return _in_batches(draw, count, response.size)


def survives_rounding(model: ArfimaModel, n: int, gaussian: bool) -> bool:
    """Tell whether double precision can hold the autocovariances that a draw of length n needs.

    With several roots near the unit circle, they dwarf the innovations' variance, which is then
    lost in their rounding errors. Undoing the autoregression shows that: it must leave the
    autocovariances of the model without it. The Durbin-Levinson recursion, which draws Gaussian
    series that have no embedding, also needs them to stay positive definite.
    """
    polynomial = np.append(1.0, np.negative(model.ar))
    moving_average = dataclasses.replace(model, ar=())
    gain = moving_average.autocovariances(0)[0] / model.sigma**2
    if gain / np.prod(1 - np.abs(np.roots(polynomial))) ** 2 < _HARMLESS_GAIN:
        return True  # This spares the usual models the wait for Numba.
    p, lags = len(model.ar), min(n, _CHECKED_LAGS) - 1
    acvf = model.autocovariances(lags + p)
    two_sided = np.concatenate([acvf[p:0:-1], acvf])
    undone = np.convolve(two_sided, np.convolve(polynomial, polynomial[::-1]), "valid")
    error = np.abs(undone - moving_average.autocovariances(lags)).max() + np.spacing(acvf[0])
    if not error < _TOLERANCE * model.sigma**2:
        return False
    if not gaussian or _embedding(model, n) is not None:
        return True
    pacf = durbin_levinson.partial_autocorrelations(np.array([model.autocovariances(lags)]))
    return bool((np.abs(pacf) < 1).all())


def circulant_eigenvalues(model: Model, size: int) -> Floats:
    """Return the eigenvalues of the model's autocovariances wrapped round a circle of even size.

    They belong to the frequencies from 0 to pi.
    """
    half = model.autocovariances(size // 2)
    return np.fft.rfft(np.concatenate([half, half[-2:0:-1]])).real


def _in_batches(draw: Callable[[int], Floats], count: int, width: int) -> Floats:
    """Stack `count` rows from `draw`, a few at a time, since each needs `width` values to make."""
    step = max(1, _WORKING_VALUES // width)
    return np.vstack([draw(min(step, count - first)).copy() for first in range(0, count, step)])


@functools.lru_cache(maxsize=4)
def _embedding(model: Model, n: int) -> Floats | None:
    """Return what to multiply complex normals by, so that their inverse FFT has the covariances.

    The result is None if no circle of a useful size has non-negative eigenvalues.
    """
    size = fft_length(2 * n)
    # Beyond this size, the Durbin-Levinson recursion is cheaper.
    largest = max(size, min(_LARGEST_CIRCLE, max(4 * size, n * n // 128)))
    while size <= largest:
        eigenvalues = circulant_eigenvalues(model, size)
        if eigenvalues.min() >= -1e-14 * eigenvalues.max():
            eigenvalues[[0, -1]] *= 2  # these two frequencies have no imaginary part
            return np.sqrt(np.maximum(eigenvalues, 0) * size / 2)
        size *= 2
    return None


@functools.lru_cache(maxsize=4)
def _causal_parts(model: ArfimaModel, n: int) -> tuple[Floats, Floats]:
    """Return the impulse response over the burn-in and the sample, and its `remote_past`."""
    burn_in = max(n, 100) + burn_in_length(model.ar) + len(model.ma)
    response = model.sigma * model.impulse_response(burn_in + n - 1)
    return response, remote_past(model, response, n)


def remote_past(model: ArfimaModel, response: Floats, n: int) -> Floats:
    """Return curves of length n whose sum, with standard normal weights, is the remote past.

    `response` is the model's impulse response over a burn-in of at least n steps and the sample.
    What came before moves the sample along a smooth curve. Its covariance is found exactly at a few
    Chebyshev points, and a polynomial through them gives the rest.
    """
    burn_in = response.size - n
    angles = np.linspace(np.pi, 0, _PAST_NODES)
    nodes = np.unique(np.rint((n - 1) * (1 + np.cos(angles)) / 2).astype(int))
    acvf = model.autocovariances(n - 1)
    covariance = acvf[np.abs(nodes[:, None] - nodes)]
    for i, s in enumerate(burn_in + nodes):
        for j, t in enumerate(burn_in + nodes):
            covariance[i, j] -= response[: min(s, t) + 1] @ response[abs(s - t) : max(s, t) + 1]
    at_nodes = _symmetric_root(covariance, _NEGLIGIBLE_SHARE * acvf[0])
    times = np.linspace(-1, 1, n)
    curves = np.polynomial.chebyshev.chebfit(times[nodes], at_nodes, nodes.size - 1)
    return np.polynomial.chebyshev.chebval(times, curves)


def _symmetric_root(covariance: Floats, negligible: float) -> Floats:
    """Return the symmetric square root of a covariance matrix, the same on every processor.

    Unlike the eigenvectors, it has no arbitrary signs. A plain square root would magnify rounding
    errors in the eigenvalues near zero, so those below `negligible` fade out smoothly. That changes
    no variance by more than `negligible`.
    """
    variances, directions = np.linalg.eigh(covariance)
    variances = np.maximum(variances, 0)
    roots = np.sqrt(variances) * (variances / np.hypot(variances, negligible))
    return (directions * roots) @ directions.T
