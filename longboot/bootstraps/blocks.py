"""Bootstraps that join blocks of consecutive observations, and cut the result to n.

They keep dependence only within a block, so under long memory they need a `prefilter`.
"""

import math
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.bootstraps.claims import Use
from longboot.bootstraps.linear import Shocks
from longboot.bootstraps.scheme import Scheme
from longboot.bootstraps.time_domain import TimeDomainBootstrap
from longboot.components.settings import SizeOf
from longboot.numerics import Floats
from longboot.numerics.blocks import (
    Layout,
    fixed_block_acvf,
    geometric_block_acvf,
    join_blocks,
    join_geometric_blocks,
    optimal_block_length,
    sum_blocks,
)
from longboot.numerics.draws import random_key, random_words


class BlockBootstrap(TimeDomainBootstrap):
    """The base of the block bootstraps, which holds the block length."""

    unfiltered_d = (0.0, 0.0)
    block: Annotated[
        int | Literal["auto"],
        SizeOf(1, lambda n: n, "auto"),
        Field(description="the block length, or auto for the rule of Politis and White (2004)"),
    ] = "auto"

    def caution(self, n: int) -> str | None:
        if self.block != "auto" and self.block > n / 2:
            return (
                f"{self.kind} with block={self.block} leaves the resamples of n={n} "
                "almost no room to vary"
            )
        return None

    def follows_first_lags(self, use: Use) -> bool:
        # The joins weaken an autocorrelation by more than its standard error allows.
        is_long = self.block == "auto" or self.block >= use.known.n ** (1 / 3)
        return is_long and not use.estimator.target.is_correlation

    def keeps_noise_white(self) -> bool:
        return False

    def block_length(self, u: Floats) -> int:
        """Return the length of fixed blocks for the series u, choosing it if `block` is auto."""
        return (
            round(optimal_block_length(u, stationary=False)) if self.block == "auto" else self.block
        )


def _fixed_blocks(pool: Floats, layout: Layout, n: int) -> Scheme:
    """Return the scheme that joins blocks of fixed length from the pool into series of length n.

    The layout gives the number of blocks, the step between their starts, and their length.
    """
    single = pool.astype(np.float32)

    def shocks(count: int, rng: np.random.Generator) -> Shocks:
        key = random_key(rng)
        return Shocks(
            lambda: join_blocks(single, layout, key, count, n),
            lambda: sum_blocks(pool, layout, key, count, n),
        )

    return Scheme(shocks, lambda: fixed_block_acvf(pool, layout))


class NonoverlappingBlock(BlockBootstrap):
    """The non-overlapping block bootstrap, which draws from disjoint blocks of the series.

    Where the length does not divide n, the last observations make a shorter block. Dropping it, as
    the textbook version does, leaves them out of every resample.

    Carlstein (1986).
    """

    kind = "nonoverlapping_block"
    remainder: Annotated[Literal["keep", "drop"], Field(description="the shorter last block")] = (
        "keep"
    )

    def scheme(self, u: Floats) -> Scheme:
        length = self.block_length(u)
        blocks = math.ceil(u.size / length) if self.remainder == "keep" else u.size // length
        return _fixed_blocks(u, (blocks, length, length), u.size)


class MovingBlock(BlockBootstrap):
    """The moving block bootstrap, which draws from all n - block + 1 windows of the series.

    Kunsch (1989); Liu and Singh (1992).
    """

    kind = "moving_block"

    def scheme(self, u: Floats) -> Scheme:
        length = self.block_length(u)
        return _fixed_blocks(u, (u.size - length + 1, 1, length), u.size)


class CircularBlock(BlockBootstrap):
    """The circular block bootstrap, which draws from all n windows of the series in a circle.

    Politis and Romano (1992).
    """

    kind = "circular_block"

    def scheme(self, u: Floats) -> Scheme:
        length = self.block_length(u)
        return _fixed_blocks(np.concatenate([u, u[:length]]), (u.size, 1, length), u.size)


class Stationary(BlockBootstrap):
    """The stationary bootstrap: circular blocks of geometric length, with mean `block`.

    Politis and Romano (1994).
    """

    kind = "stationary"

    def scheme(self, u: Floats) -> Scheme:
        length = optimal_block_length(u, stationary=True) if self.block == "auto" else self.block
        pool = u.astype(np.float32)
        return Scheme(
            lambda count, rng: join_geometric_blocks(
                pool, 1 / length, random_words(rng, count, 2, u.size)
            ),
            lambda: geometric_block_acvf(u, length),
        )
