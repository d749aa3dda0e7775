"""Guesses at undocumented steps behind the tables of Kapetanios and Papailias (2011).

They were chosen to fit those tables, and are not methods to use on data.
"""

# A plugin's docstrings count towards its record ids, so the long ones here are not rewrapped.
# ruff: noqa: E501

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from longboot import plugin
from longboot.components.settings import Bandwidth, Number, default
from longboot.dgps.arfima import Arfima
from longboot.inference import Record
from longboot.inference.distribution import Summary
from longboot.numerics import Floats
from longboot.numerics.filters import convolve
from longboot.numerics.whittle import minimise_tilted_sum

CANDIDATES_AT_ONCE = 1024
MOST_CANDIDATES_FOR_EACH_SERIES = 100_000


def padded_length(n: int) -> int:
    return 1 << (n - 1).bit_length()


def centred_logs(m: int) -> Floats:
    logs = np.log(np.arange(1, m + 1))
    return logs - logs.mean()


@plugin.estimator(batched=True)
def padded_whittle(x, m="n^0.5"):
    """Local Whittle on a series that keeps its mean and is padded with zeros to a power of two, N.

    It uses the frequencies 2 pi j / N for j = 1..m, and searches from -1 to 2.5. The padding lets the
    mean leak into those ordinates, so shifting a series changes the estimate.
    """
    size = padded_length(x.shape[1])
    if not 2 <= m <= size // 2:
        raise ValueError(f"m={m} is out of range; use 2 to {size // 2} frequencies")
    power = np.abs(np.fft.rfft(x, size)[:, 1 : m + 1]) ** 2
    return minimise_tilted_sum(power, centred_logs(m), lower=-1, upper=2.5, precision=1e-12)


class ScreenedArfima(Arfima):
    """Gaussian ARFIMA series from zeros, kept only if their `padded_whittle` estimate is near the true d.

    The estimate depends on the n shocks only through their 2m coordinates in an orthonormal basis. Those
    are drawn until they pass, and the rest of the shocks, being independent of them, is drawn once. The
    law is the same as that of drawing whole series and discarding most.
    """

    kind = "screened_arfima"
    m: Annotated[Bandwidth, Field(description="the estimate's number of frequencies")] = default(
        "n^0.5"
    )
    within: Annotated[
        Number, Field(gt=0, le=1, description="the largest error in d that is kept")
    ] = 0.08

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        for key, value in {
            "start": "zero",
            "mean": 0,
            "slope": 0,
            "innovations": Arfima().innovations,
        }.items():
            if getattr(self, key) != value:
                yield key, f"the screen is derived for {key}: {value} alone; set that"

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        response = self.sigma * self.truth().impulse_response(n - 1)
        angles = np.outer(np.arange(1, self.m + 1), np.arange(n)) * (2 * np.pi / padded_length(n))
        waves = np.vstack([np.cos(angles), np.sin(angles)])
        weights = convolve(waves[:, ::-1], response)[
            :, ::-1
        ]  # a causal filter's transpose runs backwards
        basis, to_fourier = np.linalg.qr(weights.T)
        shocks = rng.standard_normal((count, n))
        shocks += (self._passing(to_fourier, count, rng) - shocks @ basis) @ basis.T
        return convolve(shocks, response)

    def _passing(self, to_fourier: Floats, count: int, rng: np.random.Generator) -> Floats:
        """The objective is convex, so its minimum is in the range if it falls at one end and rises at the other."""
        logs = np.tile(centred_logs(self.m), 2)
        slopes = logs * np.exp(2 * np.outer([self.d - self.within, self.d + self.within], logs))
        kept, drawn = np.empty((0, len(to_fourier))), 0
        while len(kept) < count:
            if drawn > count * MOST_CANDIDATES_FOR_EACH_SERIES:
                raise ValueError(
                    f"only {len(kept)} of {drawn} series pass the screen; raise within"
                )
            candidates = rng.standard_normal((CANDIDATES_AT_ONCE, len(to_fourier)))
            at_lower, at_upper = slopes @ np.square(candidates @ to_fourier).T
            kept = np.vstack([kept, candidates[(at_lower < 0) & (at_upper > 0)]])
            drawn += CANDIDATES_AT_ONCE
        return kept[:count]


class AverageDraw(Summary):
    """The mean, sd and equal-tailed quantiles, across series, of each series' average bootstrap error.

    It describes the bootstrap's estimate of bias, and not the spread of the resampled estimates.
    """

    kind = "average_draw"
    needs_truth = True

    def infer(self, evidence: plugin.Evidence) -> Record:
        average = evidence.resampled.mean(axis=1) - evidence.reference
        return {"draw": average, "tail": np.full(evidence.sample.count, self.tail)}
