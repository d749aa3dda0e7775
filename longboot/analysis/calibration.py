"""Which intervals really cover, on series simulated to be like the user's."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from longboot.analysis.methods import built_in_request, defaults
from longboot.analysis.results import InferenceResult, apply_methods
from longboot.components.base import Component
from longboot.components.build import as_built_in
from longboot.config.document import Problems
from longboot.config.loading import read_config
from longboot.dgps import Dgp
from longboot.errors import InputError
from longboot.files import read_csv
from longboot.method import Method
from longboot.platforms import path_from
from longboot.sample import Sample
from longboot.study.expansion import Study
from longboot.study.gate import Request, admit

_CONFIG_NAME = "calibration.yaml"
_CONFIG_HEADING = (
    "# Intervals tried on series like the user's. The DGP is a Whittle fit, with orders by BIC.\n"
)
_FEWEST_REPLICATIONS, _MOST_REPLICATIONS, _SIMULATED_VALUES = 200, 1000, 2_000_000


@dataclass(frozen=True)
class CalibrationFiles:
    """The folder for a calibration's study, and the plugin files that its config must name."""

    folder: Path
    plugins: Sequence[Path] = ()


@dataclass(frozen=True)
class Performance:
    """How one interval did on the simulated series.

    Attributes
    ----------
    coverage, coverage_mcse : float
        The share of the intervals that held the true value, and its Monte Carlo standard error.
    width : float
        The mean width of the bounded intervals.
    unbounded : float
        The share of the intervals that were infinitely wide.
    """

    coverage: float
    coverage_mcse: float
    width: float
    unbounded: float


@dataclass(frozen=True)
class Calibration:
    """A finished study of some intervals, on a process that was fitted to the user's series.

    Attributes
    ----------
    dgp : dict
        The fitted process, as a config writes it.
    replications : int
        How many series were simulated.
    config : Path
        The study's saved config, which `longboot run` can repeat.
    performance : dict
        A `Performance` for each method that gives an interval.
    """

    dgp: dict[str, Any]
    replications: int
    config: Path
    performance: dict[Method, Performance]

    def covers_too_little(self, method: Method, level: float) -> bool:
        """Tell whether a method's coverage is over 2.58 standard errors below its level."""
        margin = 2.58 * math.sqrt(level * (1 - level) / self.replications)
        return method in self.performance and self.performance[method].coverage < level - margin

    def judgement(self, method: Method, level: float) -> str:
        """Say in a word or two how an interval did. To cover by being infinite does not count."""
        if self.covers_too_little(method, level):
            return "too low"
        return "unbounded" if self.performance[method].unbounded > 1 - level else "covers"


def calibrate(
    sample: Sample,
    requests: Sequence[Request],
    methods: Sequence[Method],
    seed: int,
    files: CalibrationFiles,
    d: InferenceResult | None = None,
) -> Calibration:
    """Run some requests as an ordinary study, and leave its config in its folder.

    Parameters
    ----------
    sample : Sample
        The user's series, to which the study's DGP is fitted.
    requests, methods : sequence
        What was asked for, and the methods that the gate made of it.
    seed : int
        The study's seed.
    files : CalibrationFiles
        Where the study is stored.
    d : InferenceResult, optional
        The answer's interval for d, within which the fitted d is kept.
    """
    from longboot.execution.run import run_study

    if not any("coverage" in method.reports for method in methods):
        fix = "add one with `inference=`"
        if not any(request.estimators for request in requests):
            fix = "add an `estimator=`, or find a statistic's size with a study of your own"
        raise InputError(f"a calibration tries intervals, and none is chosen; {fix}")
    replications = min(_MOST_REPLICATIONS, max(_FEWEST_REPLICATIONS, _SIMULATED_VALUES // sample.n))
    document: dict[str, Any] = {"name": "calibration", "seed": seed, "replications": replications}
    if resamples := max(method.resamples for method in methods):
        document["resamples"] = resamples
    if files.plugins:
        document["plugins"] = [path_from(files.folder, plugin) for plugin in files.plugins]
    dgp = _as_written(_fitted_dgp(sample, d))
    grids = [_as_grid(request) for request in requests if request.estimators]
    document |= {"n": sample.n, "dgp": dgp, "grids": grids}

    text = _CONFIG_HEADING + yaml.safe_dump(document, sort_keys=False, default_flow_style=None)
    from_here = document | {"plugins": list(files.plugins)}
    config = read_config(from_here, Problems("the calibration"), "", Path(), {})
    run = run_study(config, files.folder, extra_files={_CONFIG_NAME: text}, quiet=True)
    performance = _read_performance(run.study, run.folder.summary)
    return Calibration(dgp, replications, files.folder / _CONFIG_NAME, performance)


def _fitted_dgp(sample: Sample, d: InferenceResult | None) -> dict[str, Any]:
    """Return a Gaussian ARFIMA with no trend, rounded so that its config is easy to read."""
    choices = defaults()["calibration"]
    spec = choices["fit"] | ({"lower": d.lower, "upper": d.upper} if d else {})
    (fit,) = apply_methods(admit([built_in_request([spec])], sample.n), sample, seed=0)
    fitted = fit.parameters
    dgp = {
        "kind": as_built_in(Dgp, choices["dgp"], sparingly=True),
        "d": round(max(fitted["d"], -0.99), 4),
    }
    for name in ("ar", "ma"):
        if fitted[name]:
            dgp[name] = tuple(round(coefficient, 6) for coefficient in fitted[name])
    return dgp | {"sigma": float(f"{fitted['sigma']:.5g}"), "mean": float(f"{sample.mean[0]:.7g}")}


def _as_grid(request: Request) -> dict[str, list[Any]]:
    slots = {
        "estimator": request.estimators,
        "bootstrap": request.bootstraps,
        "inference": request.inferences,
    }
    return {slot: [_as_written(spec) for spec in specs] for slot, specs in slots.items() if specs}


def _as_written(spec: Any) -> Any:
    """Return a component's description as a config writes it, with a polynomial in two lists."""
    if isinstance(spec, Component):
        raise InputError(
            f"a calibration is a study, which needs {spec.kind} by name; "
            f"mark your function with @longboot.plugin.{spec.slot}"
        )
    if isinstance(spec, Mapping):
        return {key: _as_written(value) for key, value in spec.items()}
    return [list(spec)] if isinstance(spec, tuple) else spec


def _read_performance(study: Study, summary: Path) -> dict[Method, Performance]:
    (design,), columns, rows = study.plan.designs, study.plan.columns(), read_csv(summary)
    performance = {}
    for cell in design.cells:
        labels = design.labels | cell.labels
        own = [row for row in rows if all(row[key] == labels.get(key, "") for key in columns)]
        values = {row["metric"]: float(row["value"] or math.nan) for row in own}
        errors = {row["metric"]: float(row["mcse"] or math.nan) for row in own}
        if "coverage" in values:
            performance[study.methods[cell.method]] = Performance(
                values["coverage"],
                errors["coverage"],
                values["width"],
                values.get("unbounded", 0.0),
            )
    return performance
