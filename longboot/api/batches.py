"""Working on several series in one call, with a result and warnings for each."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from longboot.analysis.diagnostics import estimate_warnings
from longboot.analysis.results import InferenceResult
from longboot.errors import warn
from longboot.method import Method
from longboot.sample import Observed, Sample
from longboot.series.arrays import Panel
from longboot.series.base import check_values
from longboot.study.evaluation import Errors

_MOST_DIAGNOSED = 100
"""A diagnosis costs far more than a batched estimate, so a larger batch gets only a few."""
_MOST_WARNED = 3


def batches(
    panel: Panel, sample: type[Observed] = Observed
) -> Iterator[tuple[Sequence[int], Sample]]:
    """Yield the series, checked and oldest first, with their rows: together if none has a gap."""
    if not np.isnan(panel.values).any():
        values = panel.oldest_first()
        check_values(values, [panel.name_of(row) for row in range(len(values))])
        yield range(len(values)), sample(values)
        return
    for row in range(len(panel.values)):
        values = panel.series(row).values[None]
        check_values(values, [panel.name_of(row)])
        yield [row], sample(values)


def diagnose(
    method: Method, sample: Sample, errors: Errors | None = None
) -> Iterator[tuple[int, list[str]]]:
    """Yield the warnings for each series, or in a large batch for the likeliest to have any."""
    estimates, errors = method.estimator(sample), errors or {}
    rows = list(range(sample.count))
    if sample.count > _MOST_DIAGNOSED:
        failed = ~np.isfinite(estimates)
        ordinary = np.where(failed, 0, estimates)
        first_failed = min(errors, default=int(failed.argmax()))
        rows = sorted({int(ordinary.argmin()), int(ordinary.argmax()), first_failed})
    for row in rows:
        series, value = sample.take(slice(row, row + 1)), float(estimates[row])
        if math.isfinite(value):
            result = InferenceResult(method, series, {"estimate": value}, errors.get(row))
        else:
            error = errors.get(row, f"{method.estimator.kind} gave {value}")
            result = InferenceResult(method, series, {}, error)
        yield row, estimate_warnings(result, series)


def warn_by_series(panel: Panel, warnings: dict[int, list[str]]) -> list[str]:
    """Issue and return the warnings of the first few series that have any, and count the rest."""
    issued = [
        warning if panel.is_single else f"{panel.name_of(row)}: {warning}"
        for row in list(warnings)[:_MOST_WARNED]
        for warning in warnings[row]
    ]
    if (others := len(warnings) - _MOST_WARNED) > 0:
        issued.append(
            f"there are warnings for {others:,} more of the series; pass one alone to see its own"
        )
    for warning in issued:
        warn(warning)
    return issued


def by_series(panel: Panel, values: np.ndarray, name: str) -> Any:
    """Return a value for each series: alone, as an array, or as a Series for a DataFrame."""
    if panel.is_single:
        return values.item()
    if panel.names is None:
        return values

    import pandas as pd

    return pd.Series(values, pd.Index(panel.names), name=name)
