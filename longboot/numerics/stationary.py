"""Drawing stationary series whose autocovariances are exact from the first observation."""

import functools
from collections.abc import Callable

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.filters import convolve, fft_length, memory_length
from longboot.numerics.jit import kernel
from longboot.numerics.models import ArfimaModel, Model

_WORKING_VALUES = 2**21
_LARGEST_CIRCLE = 2**24
_PAST_NODES = 14


def gaussian_series(model: Model, n: int, count: int, rng: np.random.Generator) -> Floats:
    """Gaussian noise with the model's autocovariances.

    By circulant embedding (Davies and Harte 1987) where a non-negative embedding exists, and
    otherwise by the Durbin-Levinson recursion, which costs n^2.
    """
    amplitudes = _embedding(model, n)
    if amplitudes is None:
        return _durbin_levinson(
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
    """A causal filter of `innovations(rows, length)`, which have unit variance and any distribution.

    The filter starts at least n steps before the sample. Under long memory, what happened earlier
    still matters. It is a sum of many small terms, so it is drawn as a Gaussian with its exact covariance.
    """
    response, past = _causal_parts(model, n)

    def draw(rows: int) -> Floats:
        recent = convolve(innovations(rows, response.size), response)[:, -n:]
        return recent + rng.standard_normal((rows, len(past))) @ past

    return _in_batches(draw, count, response.size)


def circulant_eigenvalues(model: Model, size: int) -> Floats:
    """Those from frequency 0 to pi of the model's autocovariances wrapped round a circle of even size."""
    half = model.autocovariances(size // 2)
    return np.fft.rfft(np.concatenate([half, half[-2:0:-1]])).real


def _in_batches(draw: Callable[[int], Floats], count: int, width: int) -> Floats:
    step = max(1, _WORKING_VALUES // width)
    return np.vstack([draw(min(step, count - first)).copy() for first in range(0, count, step)])


@functools.lru_cache(maxsize=4)
def _embedding(model: Model, n: int) -> Floats | None:
    """What to multiply complex normals by, so that their inverse FFT has the autocovariances."""
    size = fft_length(2 * n)
    largest = max(
        size, min(_LARGEST_CIRCLE, max(4 * size, n * n // 128))
    )  # beyond it, n^2 is cheaper
    while size <= largest:
        eigenvalues = circulant_eigenvalues(model, size)
        if eigenvalues.min() >= -1e-14 * eigenvalues.max():
            eigenvalues[[0, -1]] *= 2  # these two frequencies have no imaginary part
            return np.sqrt(np.maximum(eigenvalues, 0) * size / 2)
        size *= 2
    return None


@kernel
def _durbin_levinson(autocovariances: Floats, normals: Floats) -> Floats:
    count, n = normals.shape
    x = np.empty((count, n))
    weights, previous = np.zeros(n), np.zeros(n)  # weights[s] is that of x_s in the forecast of x_t
    variance = autocovariances[0]
    for t in range(n):
        if t > 0:
            k = autocovariances[t]
            for s in range(t - 1):
                k -= weights[s] * autocovariances[s + 1]
                previous[s] = weights[s]
            k = weights[0] = k / variance
            for s in range(t - 1):
                weights[s + 1] = previous[s] - k * previous[t - 2 - s]
            variance *= 1 - k * k
        for row in range(count):
            forecast = 0.0
            for s in range(t):
                forecast += weights[s] * x[row, s]
            x[row, t] = forecast + np.sqrt(variance) * normals[row, t]
    return x


@functools.lru_cache(maxsize=4)
def _causal_parts(model: ArfimaModel, n: int) -> tuple[Floats, Floats]:
    """The impulse response over the burn-in and the sample, and loadings for the past before that.

    The remote past moves the sample along a smooth curve. Its covariance is found exactly at a few
    Chebyshev points, and a polynomial through them gives the rest.
    """
    burn_in = max(n, 100) + memory_length(model.ar) + len(model.ma)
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
