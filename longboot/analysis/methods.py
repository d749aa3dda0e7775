"""Which methods to apply to a user's series. They are checked exactly as a config's are."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from longboot.components.build import build
from longboot.config.document import Problems
from longboot.config.loading import read_config
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.estimators.exponential_whittle import ExponentialWhittle
from longboot.method import Method
from longboot.study.expansion import expand

Grid = dict[str, Any]
"""Some of a config's `estimator`, `bootstrap` and `inference`."""

MEMORY: Grid = {"estimator": "exponential_whittle", "inference": ["bias_aware", "bias_aware_test"]}
"""The default interval for d, and test of d = 0."""
DEFAULT_GRIDS = [MEMORY, {"estimator": ["mean", "trend"], "inference": "asymptotic"}]
LEAST_FOR_DEFAULTS = 32
_TARGETS = ["d", "mean", "slope"]


def chosen_grids(
    n: int, estimators: Sequence[Any], bootstraps: Sequence[Any], inferences: Sequence[Any]
) -> list[Grid]:
    """The command line's components, crossed, with an interval wherever no inference is named."""
    if not (estimators or bootstraps or inferences):
        if n < LEAST_FOR_DEFAULTS:
            raise InputError(
                f"the series is too short: it has {n} observations, and the default methods need at least "
                f"{LEAST_FOR_DEFAULTS}; use a longer series, or choose a method with --estimator"
            )
        return DEFAULT_GRIDS
    grids = []
    for estimator in estimators or ["local_whittle"]:
        grid: Grid = {"estimator": [estimator]}
        if bootstraps:
            grid["bootstrap"] = list(bootstraps)
        if inferences or bootstraps:
            grid["inference"] = list(inferences or ["basic"])
        elif isinstance(built := build(Estimator, estimator, n), ExponentialWhittle):
            grid["inference"] = ["bias_aware"]
        elif built.has_standard_error():
            grid["inference"] = ["asymptotic"]
        grids.append(grid)
    return grids


def methods_of(grids: Sequence[Grid], n: int, resamples: int | None = None) -> list[Method]:
    """Those for d first. An estimator stands alone only if it has no inference."""
    document = {"n": n, "dgp": "arfima", "grids": list(grids)}
    problems = Problems(f"the analysis of these {n:,} observations")
    study = expand(read_config(document, problems, "analysis", Path(), {"resamples": resamples}))
    methods = list(
        dict.fromkeys(study.methods[cell.method] for cell in study.plan.designs[0].cells)
    )
    for part in (part for method in methods for part in method.parts() if part.needs_truth):
        raise InputError(
            f"{part.kind} needs the true process, which only a simulation knows; "
            "use it with `longboot run`, and choose another method here"
        )
    served = {method.estimator for method in methods if method.inference}
    methods = [method for method in methods if method.inference or method.estimator not in served]
    return sorted(
        methods,
        key=lambda m: _TARGETS.index(t) if (t := m.estimator.target) in _TARGETS else len(_TARGETS),
    )
