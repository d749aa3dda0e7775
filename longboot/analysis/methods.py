"""Which methods to apply to a user's series, and in what order to report them."""

import functools
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import yaml

from longboot.components.labels import label_order
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import usual_interval
from longboot.method import Method
from longboot.statistics import Statistic
from longboot.study.gate import Request, admit, admit_component
from longboot.targets import report_order


@functools.cache
def defaults() -> dict[str, Any]:
    """Return the contents of `defaults.yaml`."""
    return yaml.safe_load((files("longboot.analysis") / "defaults.yaml").read_bytes())


def default_requests(n: int, calibrating: bool = False) -> list[Request]:
    """Return the requests of the default answer, with more intervals if they are to be tried."""
    if n < (shortest := defaults()["shortest_series"]):
        raise InputError(
            f"the series is too short: it has {n} observations, and the default methods need at "
            f"least {shortest}; use a longer series, or choose a method with `estimator=`"
        )
    further = defaults()["calibration"]["further_candidates"] if calibrating else []
    return [Request(**request) for request in (*defaults()["answer"], *further)]


def completed_requests(request: Request, n: int) -> list[Request]:
    """Return a request for each estimator and statistic, by default with its usual inference."""
    requests = []
    for spec in request.estimators or ([] if request.statistics else [defaults()["estimator"]]):
        inferences = request.inferences
        if not inferences:
            estimator = admit_component(Estimator, spec, n)
            interval = usual_interval(estimator, resampled=bool(request.bootstraps))
            inferences = [interval] if interval else []
        requests.append(Request([spec], request.bootstraps, inferences))
    for spec in request.statistics:
        inferences = request.inferences or _usual_tests(spec, n, bool(request.bootstraps))
        requests.append(Request([], request.bootstraps, inferences, [spec]))
    return requests


def _usual_tests(spec: object, n: int, resampled: bool) -> list[str]:
    """Return a statistic's usual test, or none if it has neither resamples nor a known law."""
    if resampled:
        return ["bootstrap_test"]
    statistic = admit_component(Statistic, spec, n)
    return ["asymptotic_test"] if statistic.has_p_value() or statistic.tabled_levels() else []


def reported_methods(
    requests: Sequence[Request], n: int, resamples: int | None = None
) -> list[Method]:
    """Return the methods that the requests ask for, in the order of a report.

    An estimator stands alone only if it has no inference.
    """
    if resamples is not None and not any(request.bootstraps for request in requests):
        raise InputError(
            "`resamples=` has no effect without a bootstrap; add `bootstrap=`, or remove it"
        )
    methods = admit(requests, n, resamples)
    served = {method.estimator for method in methods if method.inference}
    return sorted(
        (method for method in methods if method.inference or method.estimator not in served),
        key=_report_order,
    )


def _report_order(method: Method) -> tuple[Any, ...]:
    """Return a sort key that keeps each target together, and after them each null hypothesis."""
    null = method.statistic.null.description if method.statistic else ""
    return report_order(method.estimator.target), null, label_order(method.labels())


def pilot_method(n: int) -> Method:
    """Return a quick interval for d, to use when the chosen methods give none that will serve."""
    (method,) = reported_methods(completed_requests(Request([defaults()["pilot"]]), n), n)
    return method
