"""Random draws for resamples, made in loops that vectorise.

A NumPy generator gives one key for a whole array. Word i is then SplitMix64 (Steele, Lea and Flood
2014) of the key and i, which is about ten times quicker than asking the generator for each.

A 32-bit word w picks item (w k) >> 32 of k. No item's chance is off by more than k / 2^32 of
itself.
"""

import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import kernel
from longboot.numerics.vector_math import log, pick, polynomial, split_mix

_SINE_SERIES = tuple((-1) ** k / math.factorial(2 * k + 1) for k in range(6, -1, -1))
_COSINE_SERIES = tuple((-1) ** k / math.factorial(2 * k) for k in range(6, -1, -1))


def generator(seed: int) -> np.random.Generator:
    """Return the NumPy generator that longboot uses for a seed."""
    return np.random.Generator(np.random.SFC64(seed))


def random_key(rng: np.random.Generator) -> np.uint64:
    """Draw the key that names one SplitMix64 stream."""
    return np.uint64(rng.bit_generator.random_raw())


def random_words(rng: np.random.Generator, *shape: int) -> Ints:
    """Draw uniform 32-bit words. Asking for more rows leaves the first rows as they were."""
    size = math.prod(shape)
    return _split_mix(random_key(rng), (size + 1) // 2).view(np.uint32)[:size].reshape(shape)


def random_normals(rng: np.random.Generator, *shape: int) -> Floats:
    """Draw standard normal values in single precision, in half the time that NumPy takes.

    None is beyond 6.8, which would happen once in 10^11.
    """
    size = math.prod(shape)
    return _box_muller(random_words(rng, 2, (size + 1) // 2))[:size].reshape(shape)


@kernel
def _split_mix(key: np.uint64, count: int) -> Ints:
    words = np.empty(count, np.uint64)
    for i in range(count):
        words[i] = split_mix(key, i)
    return words


@kernel
def _box_muller(words: Ints) -> Floats:
    """Turn two rows of words into normals. The sine and cosine are series, which vectorise."""
    pairs = words.shape[1]
    normals = np.empty(2 * pairs, np.float32)
    first, second = normals[:pairs], normals[pairs:]
    for i in range(pairs):
        radius = math.sqrt(-2 * log((words[0, i] + 0.5) * 2.0**-32))
        # Half the angle is small enough for a short series.
        half_angle = ((words[1, i] + 0.5) * 2.0**-32 - 0.5) * math.pi
        sine = half_angle * polynomial(_SINE_SERIES, half_angle * half_angle)
        cosine = polynomial(_COSINE_SERIES, half_angle * half_angle)
        first[i], second[i] = radius * 2 * sine * cosine, radius * (1 - 2 * sine * sine)
    return normals


@kernel
def pick_from(pool: Floats, words: Ints) -> Floats:
    """Return one item of the pool for each random word, in the shape of `words`."""
    picked = np.empty(words.shape, pool.dtype)
    for row in range(words.shape[0]):
        for t in range(words.shape[1]):
            picked[row, t] = pool[pick(words[row, t], pool.size)]
    return picked


@kernel
def pick_neighbours(levels: Floats, gains: Floats, k: int, words: Ints) -> Floats:
    """Resample each ordinate from its neighbours, as the local bootstrap does.

    Row j (from 1) holds gains_j levels_|j+s|, with s uniform on -k..k but never -j. The result has
    the shape of `words`: a row for each frequency and a column for each resample.
    """
    picked = np.empty(words.shape)
    pool = np.empty(2 * k + 1)
    for j in range(1, words.shape[0] + 1):
        size = 0
        for neighbour in range(j - k, j + k + 1):
            if neighbour != 0:
                pool[size] = gains[j - 1] * levels[abs(neighbour) - 1]
                size += 1
        for i in range(words.shape[1]):
            picked[j - 1, i] = pool[pick(words[j - 1, i], size)]
    return picked
