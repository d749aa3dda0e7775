"""From a cell's records to its metrics. The names of a record's fields decide which it gets."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from longboot.experiment.evaluation import Outcome
from longboot.experiment.plan import Cell, Labels
from longboot.inference import Record
from longboot.numerics import measures
from longboot.numerics.density import density_distance
from longboot.numerics.measures import Measure

Measures = dict[str, Measure]

PROPORTIONS = ("coverage", "rejection", "unbounded")
"""Metrics that are a share of the replications."""


def _accuracy(record: Record) -> Measures:
    error = record["estimate"] - record["truth"]
    return {
        "bias": measures.mean(error),
        "sd": measures.standard_deviation(record["estimate"]),
        "rmse": measures.root_mean_square(error),
    }


def _interval(record: Record) -> Measures:
    """An unbounded interval counts for coverage like any other, and is left out of the mean width."""
    lower, upper, truth = record["lower"], record["upper"], record["truth"]
    width = upper - lower
    found = {
        "coverage": measures.share((lower <= truth) & (truth <= upper), ~np.isnan(width + truth)),
        "width": measures.mean(np.where(np.isinf(width), np.nan, width)),
    }
    if np.isinf(width).any():
        found["unbounded"] = measures.share(np.isinf(width), ~np.isnan(width))
    return found


def _density(record: Record) -> Measures:
    errors = record["density_of"] - record["truth"]
    return {"rmsd": density_distance(errors, record["density_points"], record["density_bandwidth"])}


def _bootstrap_distribution(record: Record) -> Measures:
    return {name.removeprefix("resampled_"): measures.mean(record[name]) for name in _RESAMPLED}


def _sampling_distribution(record: Record) -> Measures:
    draws, tail = record["draw"], np.fmax.reduce(record["tail"])
    return {
        "mean": measures.mean(draws),
        "sd": measures.standard_deviation(draws),
        "lower": measures.quantile(draws, tail),
        "upper": measures.quantile(draws, 1 - tail),
    }


def _warp_interval(record: Record) -> Measures:
    errors, pool, tail = (
        record["warp_estimate"] - record["truth"],
        record["warp_error"],
        np.fmax.reduce(record["warp_tail"]),
    )
    above_lower, above_upper = (measures.share_beyond(errors, pool, p, paired=True) for p in (1 - tail, tail))
    return {
        "coverage": measures.difference(above_lower, above_upper),
        "width": measures.difference(measures.quantile(pool, 1 - tail), measures.quantile(pool, tail)),
    }


def _warp_test(record: Record) -> Measures:
    alpha = np.fmax.reduce(record["warp_alpha"])
    return {"rejection": measures.share_beyond(record["warp_statistic"], record["warp_draw"], alpha, paired=True)}


_RESAMPLED = ("resampled_mean", "resampled_sd", "resampled_lower", "resampled_upper")
_RULES: dict[tuple[str, ...], Callable[[Record], Measures]] = {
    ("estimate",): _accuracy,
    ("lower", "upper"): _interval,
    ("density_of", "density_points", "density_bandwidth"): _density,
    _RESAMPLED: _bootstrap_distribution,
    ("draw", "tail"): _sampling_distribution,
    ("warp_estimate", "warp_error", "warp_tail"): _warp_interval,
    ("warp_statistic", "warp_draw", "warp_alpha"): _warp_test,
}
_NO_METRIC = {"truth", "se", "p_value"}


@dataclass
class CellResults:
    """A cell's records. Replications that failed, or are not yet run, hold NaN."""

    record: Record
    replications: int
    failures: int
    reports: tuple[str, ...]
    labels: Labels = field(default_factory=dict)

    @classmethod
    def of(cls, cell: Cell, outcome: Outcome) -> Self:
        return cls(outcome.record, cell.replications, len(outcome.errors), cell.reports, cell.labels)

    @cached_property
    def measures(self) -> Measures:
        """Any field that no rule reads is reported by its mean, under its own name."""
        nothing = Measure(np.nan, np.zeros(1), 0)
        found = dict.fromkeys(self.reports, nothing)
        unread = self.record.keys() - _NO_METRIC
        with np.errstate(all="ignore"):
            for fields, rule in _RULES.items():
                if self.record.keys() >= set(fields):
                    found |= rule(self.record)
                    unread -= set(fields)
            if "unbounded" in self.reports and (se := self.record.get("se")) is not None:
                found["unbounded"] = measures.share(np.isinf(se), ~np.isnan(se))
            found |= {name: measures.mean(self.record[name]) for name in sorted(unread)}
        return found or {"value": nothing}
