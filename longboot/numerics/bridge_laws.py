"""The laws of functionals of a Brownian bridge B, which are the limits of tests for short memory.

Each law has two series. One converges quickly for small values and the other for large ones, so a
small probability in either tail keeps its relative accuracy.
"""

import math

import numpy as np

from longboot.numerics import Floats

_TERMS = np.arange(5)
_NODES = 96
_TINY = 1e-3
"""Below this, either distribution function is zero for every practical purpose."""


def cramer_von_mises_tails(x: Floats) -> tuple[Floats, Floats]:
    """Return the chances that the integral of B^2 is below and above each x.

    SciPy has this law only in a private function, whose upper tail is lost to rounding.
    """
    from scipy.special import binom, kv

    small = np.clip(x, _TINY, 1)[..., None]
    q = (4 * _TERMS + 1) ** 2 / (16 * small)
    weights = np.abs(binom(-0.5, _TERMS)) * np.sqrt((4 * _TERMS + 1) / small) / math.pi
    below = np.sum(weights * np.exp(-q) * kv(0.25, q), axis=-1)

    # Above 1, only the first of Smirnov's integrals matters: that of exp(-x u^2 / 2) /
    # sqrt(-u sin u) from pi to 2 pi. Chebyshev's nodes absorb its poles at both ends.
    angles = (np.arange(_NODES) + 0.5) * math.pi / _NODES
    u = math.pi * (1.5 + np.cos(angles) / 2)
    weights = math.pi / _NODES * np.sin(angles) / np.sqrt(-u * np.sin(u))
    above = np.sum(weights * np.exp(-x[..., None] * u**2 / 2), axis=-1)
    return _tails(x < 1, below, above)


def range_tails(x: Floats) -> tuple[Floats, Floats]:
    """Return the chances that max B - min B is below and above each x."""
    k, v = _TERMS + 1, np.maximum(x, _TINY)[..., None]
    terms = k**2 / v**3 * np.exp(-((math.pi * k / v) ** 2) / 2)
    below = math.sqrt(2 * math.pi**5) * np.sum(terms, axis=-1)
    above = 2 * np.sum((4 * (k * v) ** 2 - 1) * np.exp(-2 * (k * v) ** 2), axis=-1)
    return _tails(x < 1, below, above)


def _tails(
    is_small: np.typing.NDArray[np.bool_], below: Floats, above: Floats
) -> tuple[Floats, Floats]:
    """Take both tails from `below` where the value is small, and from `above` elsewhere."""
    return np.where(is_small, below, 1 - above), np.where(is_small, 1 - below, above)
