"""Drawing stationary series whose autocovariances are exact from the first observation."""

import functools
from collections.abc import Callable

import numpy as np

from longboot.numerics import Floats, durbin_levinson
from longboot.numerics.filters import burn_in_length, convolve, fft_length
from longboot.numerics.models import ArfimaModel, Model

_WORKING_VALUES = 2**21
_LARGEST_CIRCLE = 2**24
_PAST_NODES = 14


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
    """Return the impulse response over the burn-in and the sample, and loadings for earlier times.

    The remote past moves the sample along a smooth curve. Its covariance is found exactly at a few
    Chebyshev points, and a polynomial through them gives the rest.
    """
    burn_in = max(n, 100) + burn_in_length(model.ar) + len(model.ma)
    response = model.sigma * model.impulse_response(burn_in + n - 1)
    angles = np.linspace(np.pi, 0, _PAST_NODES)
    nodes = np.unique(np.rint((n - 1) * (1 + np.cos(angles)) / 2).astype(int))
    covariance = model.autocovariances(n - 1)[np.abs(nodes[:, None] - nodes)]
    for i, s in enumerate(burn_in + nodes):
        for j, t in enumerate(burn_in + nodes):
            covariance[i, j] -= response[: min(s, t) + 1] @ response[abs(s - t) : max(s, t) + 1]
    variances, directions = np.linalg.eigh(covariance)
    times = np.linspace(-1, 1, n)
    at_nodes = directions * np.sqrt(np.maximum(variances, 0))
    curves = np.polynomial.chebyshev.chebfit(times[nodes], at_nodes, nodes.size - 1)
    return response, np.polynomial.chebyshev.chebval(times, curves)
