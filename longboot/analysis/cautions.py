"""What a user should know before trusting the findings."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from longboot.analysis.findings import Finding, apply_methods
from longboot.analysis.methods import LEAST_FOR_DEFAULTS, methods_of
from longboot.components.base import Component
from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.estimators.base import SearchingEstimator
from longboot.estimators.exponential_whittle import ExponentialWhittle
from longboot.experiment.validity import describe_range, is_valid_at
from longboot.sample import Sample

_AT_BOUND = 2e-3
_NEIGHBOURS = 15
_PEAK = 4
"""A peak is this times log n, or log 200 if that is more, times the median of its neighbours."""
_LEAST_CYCLES = 4


def cautions(findings: Sequence[Finding], series: Sample) -> list[str]:
    found = [*_of_each(findings, series), *_of_the_memory(findings, series)]
    return list(dict.fromkeys(found))


def _of_each(findings: Sequence[Finding], series: Sample) -> Iterator[str]:
    for finding in findings:
        method = finding.method
        if finding.error:
            yield f"{method} gave no result: {finding.error}"
        if math.isinf(finding.get("upper") - finding.get("lower")):
            yield f"the interval for the {method.estimator.target} is unbounded, as d is too large"
        for part in [method.estimator, *(method.bootstrap.parts() if method.bootstrap else [])]:
            yield from _at_a_bound(part, series)
        yield from filter(None, (part.caution(series.n) for part in method.parts()))
        if isinstance(method.estimator, ExponentialWhittle) and (peak := _seasonal_peak(series)):
            yield (
                f"the periodogram has a sharp peak at a period of {series.n / peak:.3g} observations, which can "
                f"bias {method.estimator.kind} badly; remove the seasonal pattern first, or use "
                f"--estimator local_whittle:m={min(peak - 2, int(series.n**0.65))}, which stays below it"
            )
        if method.estimator.target == "slope" and finding.excludes(0):
            yield "a trend inflates estimates of d; to remove it first, use --estimator detrended"


def _at_a_bound(part: Component, series: Sample) -> Iterator[str]:
    if isinstance(part, SearchingEstimator):
        for name, bound in [("lower", part.lower), ("upper", part.upper)]:
            if abs(part(series)[0] - bound) < _AT_BOUND:
                yield (
                    f"{part.kind} stopped at the {name} bound of its search, {bound:g}, so d may lie beyond it "
                    "and its standard error does not apply; widen the search, or use exact_local_whittle"
                )


def _seasonal_peak(series: Sample) -> int | None:
    """The lowest Fourier frequency, by number, at which the periodogram towers over its neighbours."""
    from scipy.ndimage import median_filter

    power = series.periodogram(series.n // 2)[0]
    numbers = np.arange(1, power.size + 1)
    power = power * numbers ** (2 * build(Estimator, "local_whittle", series.n)(series)[0])  # without the pole
    around = median_filter(power, 2 * _NEIGHBOURS + 1, mode="reflect")
    peaks = np.flatnonzero((power > _PEAK * math.log(max(series.n, 200)) * around) & (numbers >= _LEAST_CYCLES))
    return int(peaks[0] + power[peaks[0] : peaks[0] + 3].argmax()) + 1 if peaks.size else None


def _of_the_memory(findings: Sequence[Finding], series: Sample) -> Iterator[str]:
    """Judged by the first estimate of d that is free to move, or else by local Whittle."""
    estimates = [
        finding
        for finding in findings
        if finding.method.estimator.target == "d"
        and "estimate" in finding.numbers
        and not any(_at_a_bound(finding.method.estimator, series))
    ]
    if not estimates and series.n >= LEAST_FOR_DEFAULTS:
        grid = {"estimator": "local_whittle", "inference": "asymptotic"}
        estimates = apply_methods(methods_of([grid], series.n), series, seed=0)
    if not estimates:
        return
    memory, d = estimates[0], estimates[0].get("estimate")
    if d >= 0.5:
        yield (
            f"d is estimated at {d:.2f}, which suggests a non-stationary series (d >= 0.5): it may have no mean to "
            "return to. A trend or a shift in level can also cause this"
        )
    for part in (part for finding in findings for part in finding.method.parts()):
        short_memory_will_do = part.valid_d() == (0, 0) and memory.has_interval and not memory.excludes(0)
        if not is_valid_at(part, d) and not short_memory_will_do:
            yield f"{describe_range(part)}, but d is estimated at {d:.2f}"
