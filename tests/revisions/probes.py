"""What is computed from a component of each slot, on fixed series.

A probe yields a label, the other components that took part, and arrays by name. The series are made
here, so that a change to a DGP moves no other kind's numbers.
"""

import functools
from contextlib import suppress

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.method import Method
from longboot.metrics import CellRecords
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed
from longboot.study.design import stream
from longboot.study.evaluation import Evaluator

TRUTH = ArfimaModel(d=0.2, ar=(0.3,), mean=1.0)
ESTIMATORS = [{"kind": "gph", "se": "regression"}, "exponential_whittle", "acf", "irf"]
"""An inference is tried with each of these that it serves. The first has degrees of freedom."""
LEAST_SQUARES = ["mean", "trend"]
"""An inference that serves none of those is tried with these."""
RESAMPLES = 39


@functools.cache
def _values(n, count):
    """Autoregressive fractional noise, in turn with d = 0.3, -0.2 and 0.9."""
    rows, lags = [], np.arange(1, n)
    for row, shocks in enumerate(np.random.default_rng(1).standard_normal((count, n))):
        weights = np.append(1, np.cumprod((lags - 1 + (0.3, -0.2, 0.9)[row % 3]) / lags))
        rows.append(1 + np.convolve(np.convolve(shocks, 0.3 ** np.arange(20)), weights)[:n])
    return np.array(rows)


def sample(n, count=3):
    return Observed(_values(n, count), TRUTH)


def _true_values(model):
    return {"truth": [model.d, model.mean, model.slope], "dynamics": [model.acf(2), model.irf(2)]}


def dgp(component, n):
    yield "", [], {"series": component.draw(n, 3, stream(1))} | _true_values(component.truth())


def innovations(component, n):
    yield "", [], {"shocks": component.draw(3, n, stream(1))}


def estimator(component, n):
    series = sample(n)
    numbers = {
        "estimate": component(series),
        "frozen": component.frozen(series.take(slice(0, 1)))(sample(n)),
        "truth": [component.true_value(TRUTH, n), component.reference(TRUTH, n)],
    }
    if component.has_standard_error():
        numbers["se"] = component.standard_error(series)
        if (degrees := component.degrees_of_freedom(series)) is not None:
            numbers["df"] = degrees
    yield "", [], numbers


def statistic(component, n):
    series = sample(n)
    numbers = {
        "statistic": component(series),
        "frozen": component.frozen(series.take(slice(0, 1)))(sample(n)),
    }
    if component.has_p_value():
        numbers["p_value"] = component.p_value(series)
    for alpha in component.tabled_levels():
        limits = component.critical_values(series, alpha)
        numbers[f"critical {alpha}"] = [np.broadcast_to(limit, series.count) for limit in limits]
    yield "", [], numbers


def adjustment(component, n):
    memory = build(Estimator, "gph", n)
    yield "gph", [memory], {"d": component.adjusted(memory, sample(n))}


def bootstrap(component, n):
    resampler = component.fit(sample(n, 1))

    def draw():
        """Each view gets new resamples, since it may have a quicker way than through the series."""
        return resampler.draw(9, stream(1))

    numbers = {"periodogram": np.sqrt(draw().periodogram(8))}
    with suppress(NotImplementedError):  # It resamples the periodogram alone.
        numbers |= {"series": draw().values, "mean": draw().mean, "acvf": draw().autocovariances(2)}
    if resampler.model is not None:
        numbers |= _true_values(resampler.model)
    yield "", [], numbers


def _method(spec, inference, n):
    """Join an estimator to an inference, with a sieve if it needs one, or return None."""
    estimator = build(Estimator, spec, n)
    sieve = build(Bootstrap, "sieve", n) if inference.needs_resamples else None
    if inference.cannot_serve(estimator, sieve):
        return None
    resamples = (inference.fixed_resamples or RESAMPLES) if sieve else 0
    return Method(estimator, inference, sieve, resamples)


def _record(method, series):
    evaluator = Evaluator(strict=True)
    if method.bootstrap is None:
        return evaluator.without_resamples([method], series)[method].record
    streams = [stream(row) for row in range(series.count)]
    return evaluator.with_resamples([method], series, streams)[method].record


def inference(component, n):
    serves_any = any(_method(spec, component, n) for spec in ESTIMATORS)
    for spec in ESTIMATORS if serves_any else LEAST_SQUARES:
        if method := _method(spec, component, n):
            yield method.estimator.kind, method.parts(), _record(method, sample(n))


def metric(component, n):
    """The cells share 12 series, and a null design's cell has 12 others."""
    for spec, kind in [
        ("local_whittle", "asymptotic"),
        ("local_whittle", "asymptotic_test"),
        ("acf", "basic"),
        ("local_whittle", "bias_correction"),
    ]:
        method = _method(spec, build(Inference, kind, n), n)
        methods = component.inputs(method)
        if methods and not any(map(_lacks_its_bootstrap, methods)):
            cells = [_cell(each, n, slice(0, 12)) for each in methods]
            cells += [_cell(method, n, slice(12, 24))] if component.needs_null else []
            measure = component.combine(component.of, cells)
            numbers = {"value": [measure.value, measure.mcse], "count": [measure.replications]}
            yield f"{spec} {kind}", [part for each in methods for part in each.parts()], numbers


def _lacks_its_bootstrap(method):
    return method.inference.needs_resamples and method.bootstrap is None


def _cell_record(method, n):
    truth = np.full(24, method.estimator.true_value(TRUTH, n))
    return _record(method, sample(n, 24)) | {"truth": truth}


def _cell(method, n, rows):
    record = {name: values[rows] for name, values in _cell_record(method, n).items()}
    return CellRecords(record, 12, 0, method.reports, method.labels())


BY_SLOT = {
    probe.__name__: probe
    for probe in (dgp, innovations, estimator, statistic, adjustment, bootstrap, inference, metric)
}
