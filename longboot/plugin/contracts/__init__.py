"""Tests of what the runner relies on in any DGP, estimator, bootstrap, inference or metric.

Every built-in kind is held to them, and ``longboot check`` runs them on a plugin. Each takes a
component and raises `AssertionError` with the rule that it broke. The command prints the
functions' names as its headings. Begin with `checks_for`; each family's checks have a module.
"""

import pickle

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component
from longboot.components.build import build
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.metrics import Metric
from longboot.plugin.contracts import bootstraps, dgps, estimators, inferences, metrics
from longboot.plugin.contracts.common import Check, N, describe_failure, require

__all__ = ["Check", "N", "checks_for", "describe_failure", "example_of"]


def example_of(kind: type[Component]) -> Component:
    """Build a kind from its defaults. A metric also gets the settings that have no default.

    Raises
    ------
    SettingsError
        If it cannot be built so.
    """
    return metrics.example_of(kind) if issubclass(kind, Metric) else build(kind, kind.kind, N)


def checks_for(kind: type[Component]) -> list[Check]:
    """Return the checks that apply to a kind, going by its family and by what it claims."""
    checks: list[Check] = [survives_pickling]
    if issubclass(kind, Dgp):
        checks += [dgps.draws_independent_finite_rows, dgps.series_follow_the_generator]
    if issubclass(kind, Estimator):
        checks += [
            estimators.gives_one_estimate_a_series,
            estimators.batch_equals_single_series,
            estimators.leaves_the_sample_alone,
        ]
        checks += [estimators.reads_only_its_view] if kind.view == "periodogram" else []
        checks += [estimators.estimates_follow_the_units] if kind.follows_units else []
    if issubclass(kind, Bootstrap):
        checks += [
            bootstraps.resamples_follow_the_generator,
            bootstraps.views_agree,
            bootstraps.resamples_follow_the_units,
        ]
    if issubclass(kind, Inference):
        checks += [inferences.across_targets(check) for check in inferences.method_checks(kind)]
    if issubclass(kind, Metric):
        checks += [metrics.gives_a_finite_value_and_mcse, metrics.leaves_the_records_alone]
    return checks


def survives_pickling(component: Component) -> None:
    """Check that a component can be sent to a worker process."""
    import cloudpickle

    copy = pickle.loads(cloudpickle.dumps(component))
    require(copy.fingerprint == component.fingerprint, "it must reach a worker process unchanged")
