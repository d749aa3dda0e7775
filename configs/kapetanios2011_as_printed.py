"""Guesses at undocumented steps behind the tables of Kapetanios and Papailias (2011).

They were chosen to fit those tables, and are not methods to use on data.
"""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from longboot import plugin
from longboot.plugin import Bandwidth, Field, Floats, Number, default

CANDIDATES_AT_ONCE = 1024
MOST_CANDIDATES_FOR_EACH_SERIES = 100_000


def padded_length(n: int) -> int:
    return 1 << (n - 1).bit_length()


def centred_logs(m: int) -> Floats:
    logs = np.log(np.arange(1, m + 1))
    return logs - logs.mean()


def convolve(x: Floats, response: Floats) -> Floats:
    """Pass each row through a causal filter, with zeros before the sample."""
    n = x.shape[1]
    return np.fft.irfft(np.fft.rfft(x, 2 * n) * np.fft.rfft(response, 2 * n))[:, :n]


def first_passing(passing: Callable[[], Floats], count: int) -> Floats:
    """Collect `count` rows from a function that screens a new batch of candidates in each call."""
    kept, drawn = passing(), CANDIDATES_AT_ONCE
    while len(kept) < count:
        if drawn > count * MOST_CANDIDATES_FOR_EACH_SERIES:
            raise ValueError(f"only {len(kept)} of {drawn} series pass the screen; raise within")
        kept = np.vstack([kept, passing()])
        drawn += CANDIDATES_AT_ONCE
    return kept[:count]


@plugin.estimator(target="d", batched=True)
def padded_whittle(x, m="n^0.5"):
    """Local Whittle on a series that keeps its mean and is padded with zeros to a power of two, N.

    It uses the frequencies 2 pi j / N for j = 1..m, and searches from -1 to 2.5. The padding lets
    the mean leak into those ordinates, so shifting a series changes the estimate.
    """
    size = padded_length(x.shape[1])
    if not 2 <= m <= size // 2:
        raise ValueError(f"m={m} is out of range; use 2 to {size // 2} frequencies")
    ordinates = plugin.Ordinates(np.abs(np.fft.rfft(x, size)[:, 1 : m + 1]) ** 2, size)
    ordinates.precision = 1e-12
    whittle = plugin.component(plugin.Estimator, "local_whittle", size, m=m, lower=-1, upper=2.5)
    return whittle(ordinates)


class ScreenedArfima(plugin.Arfima):
    """ARFIMA series that are kept only if their `padded_whittle` estimate is near the true d.

    For Gaussian series from zeros, with no mean or slope, there is a quicker way with the same law.
    The estimate depends on the n shocks only through their 2m coordinates in an orthonormal basis.
    Those are drawn until they pass, and the rest of the shocks, being independent of them, is drawn
    once.
    """

    kind = "screened_arfima"
    m: Annotated[Bandwidth, Field(description="the estimate's number of frequencies")] = default(
        "n^0.5"
    )
    within: Annotated[
        Number, Field(gt=0, le=1, description="the largest error in d that is kept")
    ] = 0.08

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        is_linear = self.start == "zero" and self.mean == self.slope == 0
        if is_linear and self.innovations.is_gaussian:
            return self._from_coordinates(n, count, rng)
        return first_passing(lambda: self._passing_series(n, rng), count)

    def _passing_series(self, n: int, rng: np.random.Generator) -> Floats:
        """Draw a batch of whole series, and return those that pass."""
        series = super().draw(n, CANDIDATES_AT_ONCE, rng)
        return series[np.abs(padded_whittle(series, self.m) - self.d) < self.within]

    def _from_coordinates(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        response = self.sigma * self.truth().impulse_response(n - 1)
        angles = np.outer(np.arange(1, self.m + 1), np.arange(n)) * (2 * np.pi / padded_length(n))
        waves = np.vstack([np.cos(angles), np.sin(angles)])
        # A causal filter's transpose runs backwards.
        weights = convolve(waves[:, ::-1], response)[:, ::-1]
        basis, to_fourier = np.linalg.qr(weights.T)
        shocks = rng.standard_normal((count, n))
        coordinates = first_passing(lambda: self._passing_coordinates(to_fourier, rng), count)
        shocks += (coordinates - shocks @ basis) @ basis.T
        return convolve(shocks, response)

    def _passing_coordinates(self, to_fourier: Floats, rng: np.random.Generator) -> Floats:
        """Draw a batch of coordinates, and return those that pass.

        The objective is convex, so its minimum is in the range if it falls at one end and rises at
        the other.
        """
        logs = np.tile(centred_logs(self.m), 2)
        slopes = logs * np.exp(2 * np.outer([self.d - self.within, self.d + self.within], logs))
        candidates = rng.standard_normal((CANDIDATES_AT_ONCE, len(to_fourier)))
        at_lower, at_upper = slopes @ np.square(candidates @ to_fourier).T
        return candidates[(at_lower < 0) & (at_upper > 0)]


class AverageDraw(plugin.Summary):
    """The mean, sd and equal-tailed quantiles, across series, of the average bootstrap error.

    It describes the bootstrap's estimate of bias, and not the spread of the resampled estimates.
    """

    kind = "average_draw"
    needs_truth = True

    def infer(self, evidence: plugin.Evidence) -> plugin.Record:
        average = evidence.resampled.mean(axis=1) - evidence.reference
        return {"draw": average, "tail": np.full(evidence.sample.count, self.tail)}
