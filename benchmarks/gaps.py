"""What filling gaps does to an answer: `python -m benchmarks.gaps [TABLE] [SERIES]`.

Each series is analysed complete, and again with a fifth of its values missing, so that every change
is a paired difference. The tables are `held_out` (the default), `development`, `others` and `cost`.
The designs of `held_out` played no part in choosing the method or its constants.
"""

import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import longboot
from longboot.analysis.answer import Analysis
from longboot.analysis.filling import completions_of
from longboot.analysis.methods import completed_requests, default_requests, reported_methods
from longboot.analysis.pooling import pool
from longboot.analysis.results import InferenceResult, apply_methods, apply_to_each
from longboot.numerics import Floats
from longboot.sample import Replications
from longboot.series.base import TimeSeries
from longboot.study.design import stream
from longboot.study.gate import Request

_SHARE = 0.2
_MONTHS = np.array([-5, -4.5, -2, 0.5, 2, 4.5, 6, 5, 1.5, 0, -3.5, -4.5])
"""A season whose standard deviation is nearly four times that of the shocks."""
_VOLATILITY = 0.4
"""The standard deviation of the shocks to log volatility."""


@dataclass(frozen=True)
class Design:
    """An ARFIMA process, what is done to it, and how its gaps lie."""

    n: int
    gaps: str
    d: float = 0.0
    short: dict[str, float] = field(default_factory=dict)
    rise: float = 0.0
    """How far a line climbs over the whole series."""
    season: float = 0.0
    is_volatility: bool = False
    """Whether the series is the absolute returns whose log volatility is the process."""

    def __str__(self) -> str:
        parts = [f"d = {self.d:g}", *(f"{k.upper()} {v:g}" for k, v in self.short.items())]
        parts += ["trend"] * bool(self.rise) + ["season"] * bool(self.season)
        return ", ".join(parts + ["absolute returns"] * self.is_volatility)

    def draw(self, rng: np.random.Generator) -> Floats:
        """Draw one complete series."""
        x = longboot.simulate("arfima", self.n, d=self.d, seed=rng, **self.short)
        if self.is_volatility:
            return np.abs(np.exp(_VOLATILITY * x) * rng.standard_t(5, self.n))
        line = self.rise / self.n * (np.arange(self.n) - (self.n - 1) / 2)
        return np.asarray(x + line + self.season * np.resize(_MONTHS, self.n))

    def truths(self) -> dict[str, float]:
        """Return the true d, mean and slope, under the labels of their targets."""
        from scipy.special import gamma

        mean = 0.0 if self.d < 0.5 else np.nan
        if self.is_volatility:
            variance = _VOLATILITY**2 * gamma(1 - 2 * self.d) / gamma(1 - self.d) ** 2
            mean = np.exp(variance / 2) * np.sqrt(5 / np.pi) / gamma(2.5)
        return {"d": self.d, "mean": mean, "slope": self.rise / self.n}


TABLES = {
    "development": [
        Design(150, "scattered", 0.2),
        Design(150, "one run", 0.1, {"ar": 0.5}),
        Design(300, "scattered", 0.2, {"ma": -0.6}),
        Design(300, "scattered", -0.3),
        Design(300, "one run", 1.0),
        Design(240, "runs", 0.1, season=0.5),
    ],
    "held_out": [
        Design(100, "one run"),
        Design(600, "one run"),
        Design(100, "scattered", 0.3),
        Design(500, "one run", 0.4),
        Design(500, "one run", 0.9),
        Design(200, "scattered", 0.9),
        Design(600, "scattered", 0.3, {"ma": -0.5}),
        Design(200, "scattered", 0.0, {"ma": -0.5}),
        Design(400, "scattered", -0.4),
        Design(400, "runs", -0.4),
        Design(400, "runs", 0.0, {"ar": 0.9}),
        Design(300, "one run", 0.2, rise=10),
        Design(480, "scattered", 0.3, rise=5, season=1),
        Design(480, "one run", 0.3, rise=5, season=1),
        Design(1000, "runs", 0.3, is_volatility=True),
        Design(2000, "runs", 0.4, {"ar": 0.3}),
    ],
}
_OTHERS: dict[str, dict[str, Any]] = {
    "local_whittle": {"estimators": ["local_whittle"]},
    "local_whittle, sieve": {"estimators": ["local_whittle"], "bootstraps": ["sieve"]},
    "kpss": {"estimators": [], "statistics": ["kpss"]},
    "lobato_robinson": {"estimators": [], "statistics": ["lobato_robinson"]},
    "qu": {"estimators": [], "statistics": ["qu"]},
}


def with_gaps(x: Floats, pattern: str, rng: np.random.Generator) -> TimeSeries:
    """Return a series that lacks a fifth of its values: scattered, in runs of 10, or in one run."""
    count = round(_SHARE * x.size)
    length = {"scattered": 1, "runs": 10, "one run": count}[pattern]
    runs = count // length
    slots = np.sort(rng.choice(x.size - 2 - runs * (length - 1), runs, replace=False))
    starts = 1 + slots + (length - 1) * np.arange(runs)
    values = x.copy()
    values[starts[:, None] + np.arange(length)] = np.nan
    return TimeSeries(values, "a simulation", None, None, "observation", [])


def _pairs(
    design: Design, request: Request, count: int, resamples: int | None = None
) -> Iterator[list[tuple[InferenceResult, InferenceResult]]]:
    """Yield, for each series, each method's results on it complete and filled."""
    is_named = request.estimators or request.statistics
    requests = completed_requests(request, design.n) if is_named else default_requests(design.n)
    methods = reported_methods(requests, design.n, resamples)
    for seed in range(count):
        rng = stream(design, design.n, design.gaps, seed)
        x = design.draw(rng)
        # These are the steps of `Analysis.of`, less its warnings, which would double the time.
        completions = completions_of(with_gaps(x, design.gaps, rng).values, seed)
        filled = pool(apply_to_each(methods, completions, seed))
        yield list(zip(apply_methods(methods, Replications(x), seed), filled, strict=True))


def _change(pairs: Any, measure: Callable[[InferenceResult], float]) -> str:
    """Write a measure's mean on complete series, then its change and that change's MCSE."""
    complete, filled = np.array([[measure(each) for each in pair] for pair in pairs], float).T
    change = filled - complete
    error = change.std(ddof=1) / np.sqrt(change.size)
    return f"{complete.mean():z.2f} {change.mean():+z.3f} ({error:.3f})"


def _coverage(pairs: Any, truth: float) -> str:
    if np.isnan(truth):
        return "-"
    return _change(pairs, lambda result: result.lower <= truth <= result.upper)


def _row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def default_answer(designs: list[Design], count: int) -> None:
    """Print the changes in the estimate of d, in each coverage, and in the width for d."""
    _row("process", "n", "gaps", "estimate of d", "covers d", "mean", "trend", "width for d")
    _row(*["---"] * 8)
    for design in designs:
        by_method = zip(*_pairs(design, Request([], [], []), count), strict=True)
        intervals = [pairs for pairs in by_method if pairs[0][0].has_interval]
        truths = design.truths().values()
        coverages = [_coverage(*each) for each in zip(intervals, truths, strict=True)]
        widths = np.mean([[r.upper - r.lower for r in pair] for pair in intervals[0]], axis=0)
        estimate = _change(intervals[0], lambda result: result.estimate)
        _row(design, design.n, design.gaps, estimate, *coverages, f"{widths[1] / widths[0]:.2f}")


def other_methods(count: int) -> None:
    """Print how often named methods reject the truth about white noise."""
    designs = [Design(300, "scattered"), Design(300, "one run")]
    _row("method", *(design.gaps for design in designs))
    _row(*["---"] * 3)
    for name, slots in _OTHERS.items():
        request = Request(**({"bootstraps": [], "inferences": []} | slots))
        resamples = 199 if request.bootstraps else None
        cells = [
            _change(
                [pair for (pair,) in _pairs(design, request, count, resamples)],
                lambda result: result.numbers.get("rejection", result.excludes(0)),
            )
            for design in designs
        ]
        _row(name, *cells)


def cost() -> None:
    """Print the processor seconds that the default answer takes, complete and filled."""
    _row("n", "gaps", "complete", "filled")
    _row(*["---"] * 4)
    for n in (2000, 1_000_000):
        rng = stream("cost", n)
        x = Design(n, "", 0.4).draw(rng)
        for pattern in ("scattered", "one run"):
            whole, seconds = TimeSeries(x, "a simulation", None, None, "observation", []), []
            for series in (whole, whole, with_gaps(x, pattern, rng)):  # The first fills the caches.
                start = time.process_time()
                Analysis.of(series, Request([], [], []), 1)
                seconds.append(f"{time.process_time() - start:.2f}")
            _row(f"{n:,}", pattern, *seconds[1:])


def main(table: str = "held_out", count: str = "400") -> None:
    """Print one table, from this many series of each design."""
    if table == "cost":
        cost()
    elif table == "others":
        other_methods(int(count))
    else:
        default_answer(TABLES[table], int(count))


if __name__ == "__main__":
    main(*sys.argv[1:])
