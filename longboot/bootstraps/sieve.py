import math
from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from longboot.bootstraps.time_domain import Scheme, TimeDomainBootstrap
from longboot.components.settings import SizeOf
from longboot.numerics import Floats
from longboot.numerics.autoregression import burg
from longboot.numerics.draws import pick_from, random_words


class Sieve(TimeDomainBootstrap):
    """The autoregressive sieve: fit an AR(p), and drive it with its own resampled residuals.

    The fit is Burg's, on the series less its mean. AIC minimises n log(variance) + 2p. The n - p
    residuals are centred and drawn with replacement. The recursion starts from p consecutive
    observations taken at random, from the first p, or from zeros; there is no burn-in.

    Kreiss (1992); Buhlmann (1997); Poskitt (2008) under long memory.
    """

    kind = "sieve"
    order: Annotated[int | Literal["aic"], SizeOf(0, lambda n: n // 2, "aic"), Field(description="p, or aic")] = (
        "aic"
    )
    max_order: Annotated[
        Annotated[int, SizeOf(0, lambda n: n // 2)] | None,
        Field(description="the largest order that AIC tries; min(10 log10(n), n/2) if left out"),
    ] = None
    start: Annotated[Literal["random", "first", "zero"], Field(description="the values before t = 1")] = "random"

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.max_order is not None and self.order != "aic":
            yield "max_order", "has no effect with a fixed order; remove it, or set order: aic"

    def scheme(self, u: Floats) -> Scheme:
        centred = u - u.mean()
        ar = self._coefficients(centred)
        residuals = np.convolve(centred, np.append(1.0, -ar), mode="valid")
        pool = (residuals - residuals.mean()).astype(np.float32)

        def shocks(count: int, rng: np.random.Generator) -> Floats:
            drawn = pick_from(pool, random_words(rng, count, u.size))
            if ar.size and self.start != "zero":
                first = rng.integers(u.size - ar.size + 1, size=count) if self.start == "random" else [0]
                drawn[:, : ar.size] += _as_shocks(sliding_window_view(u, ar.size)[first], ar)
            return drawn

        return Scheme(shocks, ar=ar)

    def _coefficients(self, centred: Floats) -> Floats:
        n = centred.size
        if self.order != "aic":
            return burg(centred[None], self.order).coefficients(self.order)[0]
        most = min(int(10 * math.log10(n)), n // 2) if self.max_order is None else self.max_order
        lattice = burg(centred[None], most)
        return lattice.coefficients(int(lattice.aic_order(n)[0]))[0]


def _as_shocks(starts: Floats, ar: Floats) -> Floats:
    """What to add to the first p shocks, so that a recursion from rest acts as if it began at `starts`."""
    steps = np.arange(ar.size)
    lags = ar.size - 1 - steps[:, None] + steps
    return (starts @ np.append(ar, np.zeros(ar.size))[lags]).astype(np.float32)
