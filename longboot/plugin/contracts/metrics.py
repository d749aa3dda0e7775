"""The contract of a metric."""

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from longboot.components.build import build
from longboot.inference import Inference
from longboot.method import Method
from longboot.metrics import CellRecords, Metric
from longboot.plugin.contracts.common import N, require, some_series
from longboot.plugin.contracts.methods import can_run, methods_with, registered, run

_REPLICATIONS = 24
_USUAL_SETTINGS = {"baseline_estimator": "gph", "lags": (1, 2)}
"""Values for the settings that a metric may need, and for which it has no default."""


def example_of(kind: type[Metric]) -> Metric:
    """Build a metric. If `of` has no default, it is the first metric for which this one works.

    Raises
    ------
    SettingsError
        If it needs some other setting.
    """
    fields = kind.model_fields
    spec: dict[str, object] = {"kind": kind.kind}
    for key, value in _USUAL_SETTINGS.items():
        if key in fields and (fields[key].is_required() or fields[key].default is None):
            spec[key] = value
    if not fields["of"].is_required():
        return build(kind, spec, N)
    names = dict.fromkeys(name for method in _methods() for name in method.reports)
    for name in names:
        with suppress(Exception):  # If it works for no name, the checks report why.
            metric = build(kind, spec | {"of": name}, N)
            gives_a_finite_value_and_mcse(metric)
            return metric
    return build(kind, spec | {"of": next(iter(names))}, N)


def gives_a_finite_value_and_mcse(metric: Metric) -> None:
    """Check that a metric can be computed from ordinary records, and says how precise it is."""
    measure = metric.combine(metric.of, _inputs(metric))
    require(math.isfinite(measure.value), "ordinary records must give a finite value")
    require(math.isfinite(measure.mcse), "ordinary records must give a finite MCSE")


def leaves_the_records_alone(metric: Metric) -> None:
    """Check that a metric does not write to the records that it shares with other metrics."""
    used = _inputs(metric)
    before = [{name: values.copy() for name, values in cell.record.items()} for cell in used]
    metric.combine(metric.of, used)
    for cell, record in zip(used, before, strict=True):
        require(
            all(np.array_equal(cell.record[name], record[name], equal_nan=True) for name in record),
            "it must not write to the records, which other metrics share",
        )


def _methods() -> Iterator[Method]:
    """Yield a method for each inference and each of its targets, with the quick ones first."""
    yield from methods_with(None)
    for inference in sorted(registered(Inference), key=lambda each: each.needs_resamples):
        yield from methods_with(inference)


def _applies(metric: Metric, method: Method) -> bool:
    inputs = metric.inputs(method)
    return bool(inputs) and all(map(can_run, inputs))


def _inputs(metric: Metric) -> list[CellRecords]:
    """Run the cells that a metric needs, for the first method that it applies to."""
    method = next((each for each in _methods() if _applies(metric, each)), None)
    if method is None:
        raise AssertionError("it must apply to some method at its default settings")
    cells = [run(each, some_series(_REPLICATIONS)) for each in metric.inputs(method)]
    if metric.needs_null:
        cells[0].labels = metric.relabel(cells[0].labels)  # As the summary does.
        cells.append(run(method, some_series(_REPLICATIONS, seed=1)))
    return cells
