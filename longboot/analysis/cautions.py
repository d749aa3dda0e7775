"""What a user should know before trusting the findings."""

import math
from collections.abc import Iterator, Sequence

from longboot.analysis.findings import Finding, apply_methods
from longboot.analysis.methods import LEAST_FOR_DEFAULTS, methods_of
from longboot.sample import Sample
from longboot.study.validity import setting_warnings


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
        yield from method.estimator.diagnose(series)
        yield from method.bootstrap.diagnose(series) if method.bootstrap else ()
        yield from setting_warnings([method], series.n)
        if method.estimator.target == "slope" and finding.excludes(0):
            yield "a trend inflates estimates of d; to remove it first, use --estimator detrended"


def _of_the_memory(findings: Sequence[Finding], series: Sample) -> Iterator[str]:
    """Judged by the first estimate of d that is free to move, or else by local Whittle."""
    estimates = [
        finding
        for finding in findings
        if finding.method.estimator.target == "d"
        and "estimate" in finding.numbers
        and not finding.method.estimator.stopped_at_bound(series)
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
        short_memory_will_do = (
            part.valid_d() == (0, 0) and memory.has_interval and not memory.excludes(0)
        )
        if not part.is_valid_at(d) and not short_memory_will_do:
            yield f"{part.validity_claim()}, but d is estimated at {d:.2f}"
