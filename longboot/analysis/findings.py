"""Applying methods to one series, through the same code as a study's replications."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from longboot.method import Method
from longboot.numerics import Floats
from longboot.sample import Replications, Sample, centred_time, least_squares_slope, residuals
from longboot.study.design import stream
from longboot.study.evaluation import Evaluator, by_bootstrap
from longboot.study.records import Records

FIELDS = ("estimate", "se", "lower", "upper", "p_value")


@dataclass(frozen=True)
class Finding:
    method: Method
    numbers: dict[str, float]
    """Those of `FIELDS` that the method gives, and any others in its record."""
    error: str | None = None

    def get(self, name: str) -> float:
        return self.numbers.get(name, math.nan)

    @property
    def has_interval(self) -> bool:
        return "lower" in self.numbers and "upper" in self.numbers

    def excludes(self, value: float) -> bool:
        return self.get("lower") > value or self.get("upper") < value


def as_sample(values: Floats) -> Sample:
    return Replications(values)


def apply_methods(methods: Sequence[Method], series: Sample, seed: int) -> list[Finding]:
    evaluator = Evaluator()
    plain, groups = by_bootstrap(methods)
    alone = [Method(method.estimator) for method in methods]
    with np.errstate(all="ignore"):
        outcomes = evaluator.without_resamples(list(dict.fromkeys([*alone, *plain])), series)
        for group in groups:
            outcomes |= evaluator.with_resamples(group, series, [stream(seed, group[0].bootstrap)])
    return [
        _finding(method, outcomes[own], outcomes[method])
        for method, own in zip(methods, alone, strict=True)
    ]


def _finding(method: Method, estimator: Records, inference: Records) -> Finding:
    numbers = _numbers(estimator) | _numbers(inference)
    if (
        "estimate" in inference.record and method.inference
    ):  # a corrected estimate has another standard error
        numbers.pop("se", None)
    return Finding(method, numbers, inference.errors.get(0))


def _numbers(outcome: Records) -> dict[str, float]:
    record = outcome.record.items()
    return {
        name: float(values[0])
        for name, values in record
        if values.ndim == 1 and not np.isnan(values[0])
    }


def under_independence(series: Sample, target: str, level: float) -> dict[str, float]:
    """The textbook t interval for the mean or for the slope."""
    from scipy.special import stdtrit

    if target == "mean":
        estimate, degrees, precision, errors = (
            series.mean[0],
            series.n - 1,
            float(series.n),
            series.centred,
        )
    else:
        estimate, degrees = least_squares_slope(series)[0], series.n - 2
        precision, errors = float(np.sum(centred_time(series.n) ** 2)), residuals(series).values
    se = math.sqrt(np.sum(errors**2) / degrees / precision)
    half_width = se * stdtrit(degrees, (1 + level) / 2)
    return {
        "estimate": float(estimate),
        "se": se,
        "lower": estimate - half_width,
        "upper": estimate + half_width,
    }
