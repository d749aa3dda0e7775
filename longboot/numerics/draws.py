"""Drawing with replacement, at the cost of half a 64-bit random word a draw.

A 32-bit word w picks item (w k) >> 32 of k. No item's chance is off by more than k / 2^32 of itself.
"""

import math

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.jit import inlined, kernel


def generator(seed: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(seed))


def random_words(rng: np.random.Generator, *shape: int) -> Ints:
    """Uniform 32-bit words. Asking for more rows leaves the first rows as they were."""
    size = math.prod(shape)
    return rng.bit_generator.random_raw((size + 1) // 2).view(np.uint32)[:size].reshape(shape)


@inlined
def _pick(word: int, choices: int) -> np.uint64:
    return (np.uint64(word) * np.uint64(np.uint32(choices))) >> np.uint64(32)


@kernel
def pick_from(pool: Floats, words: Ints) -> Floats:
    """One item of the pool for each word."""
    picked = np.empty(words.shape, pool.dtype)
    for row in range(words.shape[0]):
        for t in range(words.shape[1]):
            picked[row, t] = pool[_pick(words[row, t], pool.size)]
    return picked


@kernel
def pick_neighbours(levels: Floats, gains: Floats, k: int, words: Ints) -> Floats:
    """Row j (from 1) holds gains_j levels_|j+s|, with s uniform on -k..k but never -j."""
    picked = np.empty(words.shape)
    pool = np.empty(2 * k + 1)
    for j in range(1, words.shape[0] + 1):
        size = 0
        for neighbour in range(j - k, j + k + 1):
            if neighbour != 0:
                pool[size] = gains[j - 1] * levels[abs(neighbour) - 1]
                size += 1
        for i in range(words.shape[1]):
            picked[j - 1, i] = pool[_pick(words[j - 1, i], size)]
    return picked
