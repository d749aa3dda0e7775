"""Which intervals really cover, on series simulated to be like the user's."""

import json
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from longboot.analysis.methods import DEFAULT_GRIDS, Grid
from longboot.components.build import build
from longboot.config.document import Problems
from longboot.config.loading import read_config
from longboot.errors import InputError
from longboot.estimators.parametric import ParametricEstimator
from longboot.execution.folder import StudyFolder
from longboot.execution.runner import run_study
from longboot.execution.workers import Workers
from longboot.files import read_csv, write_whole
from longboot.method import Method
from longboot.sample import Sample
from longboot.study.expansion import expand

RESAMPLES = 399
_SIEVE = {"kind": "sieve", "prefilter": "local_whittle"}
CANDIDATES: list[Grid] = [
    *DEFAULT_GRIDS,
    {
        "estimator": [{"kind": "local_whittle", "m": ["n^0.5", "n^0.65", "n^0.75"]}, "whittle"],
        "inference": "asymptotic",
    },
    {
        "estimator": "local_whittle",
        "bootstrap": [_SIEVE, "local_periodogram"],
        "inference": "basic",
    },
    {"estimator": "mean", "bootstrap": [_SIEVE, "moving_block", "iid"], "inference": "basic"},
]
"""The intervals that are tried when the user names none."""


@dataclass(frozen=True)
class Performance:
    coverage: float
    coverage_mcse: float
    width: float
    """The mean over the bounded intervals."""
    unbounded: float


@dataclass(frozen=True)
class Calibration:
    dgp: dict[str, Any]
    replications: int
    config: Path
    performance: dict[Method, Performance]


def calibrate(
    series: Sample,
    grids: Sequence[Grid],
    methods: Sequence[Method],
    seed: int,
    folder: StudyFolder,
    workers: Workers,
    plugins: Sequence[Path] = (),
) -> Calibration:
    """Run the grids as an ordinary study, and leave its config in its folder."""
    if not any("coverage" in method.reports for method in methods):
        raise InputError(
            "--calibrate tries intervals, and none is chosen; add one with --inference"
        )
    dgp = fitted_dgp(series)
    document = {
        "name": "calibration",
        "seed": seed,
        "replications": min(1000, max(200, 2 * 10**6 // series.n)),
    }
    if resamples := max(method.resamples for method in methods):
        document["resamples"] = resamples
    if plugins:
        document["plugins"] = [os.path.relpath(plugin, folder.path) for plugin in plugins]
    document |= {"n": series.n, "dgp": dgp, "grids": json.loads(json.dumps(list(grids)))}
    study = expand(
        read_config(
            document | {"plugins": list(plugins)}, Problems("the calibration"), "", Path(), {}
        )
    )
    path = folder.path / "calibration.yaml"
    with folder.claim(study.config.name):
        run_study(study, folder, workers)
        heading = "# Intervals tried on series like the user's. The DGP is a Whittle fit, with orders by BIC.\n"
        write_whole(
            path, heading + yaml.safe_dump(document, sort_keys=False, default_flow_style=None)
        )

    (design,), rows = study.plan.designs, read_csv(folder.summary)
    performance = {}
    for cell in design.cells:
        labels = design.labels | cell.labels
        own = {
            row["metric"]: row
            for row in rows
            if all(row[c] == labels.get(c, "") for c in study.plan.columns())
        }
        if "coverage" in own:
            numbers = [own["coverage"]["value"], own["coverage"]["mcse"], own["width"]["value"]]
            numbers.append(own.get("unbounded", {}).get("value", "0"))
            performance[study.methods[cell.method]] = Performance(
                *(float(text or math.nan) for text in numbers)
            )
    return Calibration(dgp, design.cells[0].replications, path, performance)


def fitted_dgp(series: Sample) -> dict[str, Any]:
    """A Gaussian ARFIMA with no trend, as a config writes it."""
    model = (
        build(ParametricEstimator, {"kind": "whittle", "p": "bic", "q": "bic"}, series.n)
        .fit(series)
        .model(0)
    )
    dgp: dict[str, Any] = {"kind": "arfima", "d": round(max(model.d, -0.99), 4)}
    for name, polynomial in [("ar", model.ar), ("ma", model.ma)]:
        if polynomial:
            dgp[name] = [[round(coefficient, 6) for coefficient in polynomial]]
    return dgp | {"sigma": float(f"{model.sigma:.5g}"), "mean": float(f"{series.mean[0]:.7g}")}
