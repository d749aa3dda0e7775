"""Applying a test statistic to a user's series, and saying what it finds."""

import math
from collections.abc import Mapping

import numpy as np

from longboot.analysis.wording import format_p_value, format_percent
from longboot.components.base import is_built_in
from longboot.inference import Evidence, Record
from longboot.method import Method
from longboot.sample import Sample
from longboot.study.design import stream
from longboot.study.evaluation import Evaluator
from longboot.study.records import Records

CRITICAL_VALUES = ("critical_lower", "critical_upper")
"""The names of the values outside which a test rejects."""


def alpha_of(method: Method) -> float:
    """Return a method's significance level, or NaN if it makes no test."""
    return getattr(method.inference, "alpha", math.nan)


def resampling_streams(method: Method, seed: int, rows: range) -> list[np.random.Generator]:
    """Return the stream from which a method's bootstrap resamples each of these series."""
    return [stream(seed, method.bootstrap, *([row] if row else [])) for row in rows]


def apply_test(method: Method, sample: Sample, seed: int, first: int = 0) -> Records:
    """Apply a statistic, with its inference if it has one, to series numbered from `first`.

    The statistic's value is recorded as ``estimate``. Each series has resamples of its own, and
    those of series 0 are the ones that an estimator gets from this bootstrap and seed.
    """
    evaluator = Evaluator()
    if method.bootstrap:
        streams = resampling_streams(method, seed, range(first, first + sample.count))
        evidence, errors = evaluator.resample([method], sample, streams)[method]
        records = evaluator.infer(method, evidence, errors)
    else:
        evidence, records = None, evaluator.without_resamples([method], sample)[method]
    records.record.pop("statistic", None)
    records.record["estimate"] = np.array(method.estimator(sample))
    if len(records.errors) < sample.count:
        records.record |= _critical_values(method, sample, evidence)
    return records


def describe_outcome(method: Method, numbers: Mapping[str, float]) -> str:
    """Return a statistic's value on one series, with its p-value and critical values if any."""
    parts = [f"statistic {numbers['estimate']:.4g}"]
    if math.isfinite(p_value := numbers.get("p_value", math.nan)):
        parts.append(format_p_value(p_value, method.resamples))
    ends = [
        f"{side} {numbers[name]:.4g}"
        for side, name in zip(("below", "above"), CRITICAL_VALUES, strict=True)
        if math.isfinite(numbers.get(name, math.nan))
    ]
    if ends:
        parts.append(f"a {format_percent(alpha_of(method))} test rejects {' or '.join(ends)}")
    return "; ".join(parts)


def finding(method: Method, rejection: float) -> str | None:
    """Say in plain words what a statistic's test shows. `rejection` is 1, 0, or NaN for none."""
    if (statistic := method.statistic) is None:
        return None
    if method.inference is None:
        reason = f", as {why}" if (why := statistic.why_it_has_no_law()) else ""
        return f"It has no known distribution{reason}, so only a bootstrap can judge it."
    if math.isnan(rejection):
        return None
    level, null = format_percent(alpha_of(method)), statistic.null
    if not rejection:
        return f"The data do not reject this null hypothesis at the {level} level, nor prove it."
    rejected = f"The data reject this null hypothesis at the {level} level."
    if null.constant_level and null.d is None:
        return f"{rejected} The level seems to shift or trend, which can pass for long memory."
    if null.constant_level and null.d == 0:
        return (
            f"{rejected} That alone does not show long memory: shifts, a trend or strong "
            "short-run dependence can do the same."
        )
    return rejected


def _critical_values(method: Method, sample: Sample, evidence: Evidence | None) -> Record:
    """Return the values outside which a method rejects, if they are known."""
    statistic, alpha = method.statistic, alpha_of(method)
    if not (statistic and method.inference and is_built_in(type(method.inference))):
        return {}
    ends = np.empty((2, sample.count))
    if evidence is None:
        if alpha not in statistic.tabled_levels():
            return {}
        ends[0], ends[1] = statistic.critical_values(sample, alpha)
    elif evidence.deeper or evidence.measured:  # The p-value is not a plain share of resamples.
        return {}
    else:
        # It rejects if fewer than this many resamples are at or beyond the observed value.
        shares = np.arange(method.resamples) / method.resamples
        rank = int(np.sum((2 * shares if statistic.tail == "both" else shares) < alpha))
        ends[0] = -np.inf if statistic.tail == "upper" else evidence.ordered[:, rank - 1]
        ends[1] = np.inf if statistic.tail == "lower" else evidence.ordered[:, -rank]
        ends[:, np.isnan(evidence.resampled).any(axis=1)] = np.nan
    return dict(zip(CRITICAL_VALUES, ends, strict=True))
