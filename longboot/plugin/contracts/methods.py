"""Finding whole methods in the registry on which to try an inference, and running them."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.components.build import C, SettingsError, build, kinds_of
from longboot.config.document import Problems
from longboot.dgps.arfima import Arfima
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.method import Method
from longboot.metrics import CellRecords
from longboot.numerics import Floats
from longboot.numerics.draws import generator
from longboot.plugin.contracts.common import PROCESS, N, require, sample_of, usual_sample
from longboot.statistics import Statistic
from longboot.study.evaluation import Evaluator
from longboot.study.gate import REQUEST, Gate
from longboot.targets import Target, report_order

RESAMPLES = 99
_NESTED_RESAMPLES = 9
"""An inference that resamples its resamples fits the bootstrap to each, so it gets few."""
_BOOTSTRAP_SETTINGS: list[dict[str, str]] = [
    {},
    {"centre": "trend"},
    {"prefilter": "local_whittle"},
    {"centre": "trend", "prefilter": "local_whittle"},
]


def registered(family: type[C], settings: Mapping[str, str] | None = None) -> Iterator[C]:
    """Yield each kind of a family that can be built with these settings, with built-ins first."""
    for kind in sorted(kinds_of(family).values(), key=lambda kind: kind.provider is not None):
        with suppress(SettingsError):
            yield build(family, {"kind": kind.kind, **(settings or {})}, N)


def can_run(method: Method) -> bool:
    """Tell whether a study would accept a method."""
    return Gate(Problems(REQUEST), simulated=True).passes(method)


def methods_with(inference: Inference | None) -> list[Method]:
    """Return one method for each target that an inference can serve, and one for a statistic."""
    bootstraps: list[Bootstrap | None] = [None]
    resamples = 0
    if inference and inference.needs_resamples:
        bootstraps = [
            each for settings in _BOOTSTRAP_SETTINGS for each in registered(Bootstrap, settings)
        ]
        is_nested = inference.levels_of_resampling() > 1
        resamples = inference.fixed_resamples or (_NESTED_RESAMPLES if is_nested else RESAMPLES)
    found: dict[Target, Method] = {}
    estimators = [*registered(Estimator), *registered(Statistic)]
    for estimator in sorted(estimators, key=_plainest_first):
        if estimator.target not in found:
            methods = (Method(estimator, inference, each, resamples) for each in bootstraps)
            if method := next(filter(can_run, methods), None):
                found[estimator.target] = method
    return [found[target] for target in sorted(found, key=report_order)]


def run(method: Method, series: Floats, first: int = 0, process: Arfima = PROCESS) -> CellRecords:
    """Apply a method as a study does, and require a result for every series.

    `first` is the number of the first series, which decides the bootstrap's random streams.
    """
    evaluator, sample = Evaluator(strict=True), sample_of(series, process)
    if method.bootstrap is None:
        records = evaluator.without_resamples([method], sample)[method]
    else:
        records = evaluator.with_resamples([method], sample, streams(first, sample.count))[method]
    reason = next(iter(records.errors.values()), None)
    require(reason is None, f"ordinary series must give a result, but {reason}")
    truth = np.full(sample.count, method.estimator.true_value(process.truth(), N))
    record = records.record | {"truth": truth}
    tail = method.statistic.tail if method.statistic else ""
    return CellRecords(record, sample.count, 0, method.reports, method.labels(), tail)


def evidence_for(method: Method) -> Evidence:
    """Return what a method's inference is given, on the usual series."""
    sample, estimator = usual_sample(), method.estimator
    if method.bootstrap is None:
        return Evidence(estimator, sample, np.empty((sample.count, 0)), estimator(sample))
    return Evaluator(strict=True).resample([method], sample, streams(0, sample.count))[method][0]


def streams(first: int, count: int) -> list[np.random.Generator]:
    """Return the random streams for the resamples of consecutive series."""
    return [generator(first + row) for row in range(count)]


def _plainest_first(estimator: Estimator) -> tuple[bool, ...]:
    """Return a sort key that prefers a built-in that suits real data and every bootstrap."""
    is_plugin = type(estimator).provider is not None
    return is_plugin, estimator.needs_truth, estimator.view != "periodogram"
