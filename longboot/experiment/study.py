"""Expanding a config into designs and methods, and refusing it if any of them cannot run."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from longboot.bootstraps import Bootstrap
from longboot.components.build import C, SettingsError, build, kinds_of
from longboot.dgps import Dgp
from longboot.errors import suggest
from longboot.estimators import Estimator
from longboot.experiment.axes import Choice
from longboot.experiment.config import Config, Grid
from longboot.experiment.derived import Metric
from longboot.experiment.drafts import DerivedRows, Draft
from longboot.experiment.method import Design, Method
from longboot.experiment.plan import Cell, DesignPlan, Plan, label_order
from longboot.inference import Inference

_STAND_IN_N = 1000
"""With no usable n, components are built for this one, so that their own faults are still reported."""


@dataclass(frozen=True)
class Study:
    config: Config
    plan: Plan
    designs: dict[str, Design]
    methods: dict[str, Method]


def expand(config: Config) -> Study:
    """The union of a config's grids. Raises `InputError` with everything that is wrong."""
    expansion = _Expansion(config)
    for grid in config.grids:
        for n in [choice.value for choice in grid["n"]] or [_STAND_IN_N]:
            expansion.add(grid, n)
    return expansion.finish()


class _Expansion:
    def __init__(self, config: Config) -> None:
        self._config = config
        self._problems = config.problems
        self._drafts: dict[frozenset[Any], Draft] = {}
        self._methods: dict[str, Method] = {}
        self._bootstrap_is_used: dict[int, bool] = {}
        self._has_every_cell = all(grid["estimator"] and grid["resamples"] for grid in config.grids)

    def add(self, grid: Grid, n: int) -> None:
        cells = self._cells(grid, n)
        keyed = {frozenset(cell.labels.items()): cell for cell in cells}
        metrics = [(metric, line, cells) for metric, line in self._metrics(grid, n)]
        for dgp, _ in self._build(Dgp, grid["dgp"], n):
            labels = {"n": str(n)} | dgp.labels("dgp")
            draft = self._drafts.setdefault(
                frozenset(labels.items()), Draft(Design(dgp, n, self._config.seed), labels)
            )
            for key, cell in keyed.items():
                if key not in draft.cells or draft.cells[key].replications < cell.replications:
                    draft.cells[key] = cell
            draft.metrics += metrics

    def finish(self) -> Study:
        for line, used in self._bootstrap_is_used.items():
            if not used:
                message = "no inference uses its resamples; add one such as 'inference: basic', or remove it"
                self._problems.add(line, "bootstrap", message)
        if not self._has_every_cell:  # a metric would only complain of the cells that were refused
            self._problems.raise_if_any()
        drafts = sorted(self._drafts.values(), key=lambda draft: label_order(draft.labels))
        cells = {cell for draft in drafts for cell in draft.cells.values()}
        order = {cell: label_order(cell.labels) for cell in cells}
        rows = DerivedRows(drafts, self._methods, self._problems)
        plans = [
            DesignPlan(
                draft.design.id,
                draft.labels,
                sorted(draft.cells.values(), key=order.__getitem__),
                rows.of(draft),
            )
            for draft in drafts
        ]
        self._check_targets({name for cell in cells for name in cell.reports})
        self._problems.raise_if_any()
        return Study(self._config, Plan(plans), {draft.design.id: draft.design for draft in drafts}, self._methods)

    def _check_targets(self, metrics: set[str]) -> None:
        lines = getattr(self._config.document.get("target_mcse"), "lines", {})
        for name in self._config.target_mcse.keys() - metrics:
            message = f"no cell reports this metric; {suggest(name, sorted(metrics))}"
            self._problems.add(lines.get(name, 0), f"target_mcse.{name}", message)

    def _build(self, family: type[C], choices: Iterable[Choice], n: int, key: str = "") -> list[tuple[C, int]]:
        """The components that can be built, each with its line."""
        built = []
        for choice in choices:
            try:
                built.append((build(family, choice.value, n), choice.line))
            except SettingsError as error:
                self._has_every_cell &= family.slot in ("dgp", "metric")
                for fault in error.faults:
                    path = ".".join((key or family.slot, *fault.path))
                    self._problems.add(choice.line_of(fault.path), path, fault.message)
        return built

    def _metrics(self, grid: Grid, n: int) -> Iterator[tuple[Metric, int]]:
        known = dict.fromkeys(["bias", "sd", "rmse", *(r for k in kinds_of(Inference).values() for r in k.reports)])
        for choice in grid["metrics"]:
            for metric, line in self._build(Metric, [choice], n, "metrics"):
                if metric.of in known:
                    yield metric, line
                else:
                    message = f"unknown metric '{metric.of}'; {suggest(metric.of, known)}"
                    self._problems.add(choice.line_of(("of",)), "metrics.of", message)

    def _cells(self, grid: Grid, n: int) -> list[Cell]:
        estimators = self._build(Estimator, grid["estimator"], n)
        bootstraps = self._build(Bootstrap, grid["bootstrap"], n)
        inferences = self._build(Inference, grid["inference"], n)
        may_resample = len(inferences) < len(grid["inference"]) or any(i.needs_resamples for i, _ in inferences)
        for _, line in bootstraps:
            self._bootstrap_is_used[line] = self._bootstrap_is_used.get(line, False) or may_resample

        methods = [Method(estimator) for estimator, _ in estimators]
        for (estimator, _), (inference, line) in itertools.product(estimators, inferences):
            if not inference.needs_resamples:
                methods += self._sound(Method(estimator, inference), inference=line)
                continue
            if not grid["bootstrap"]:
                message = f"{inference.kind} needs resamples; add a bootstrap, such as 'bootstrap: sieve'"
                self._problems.add(line, "inference", message)
                self._has_every_cell = False
            for (bootstrap, at), resamples in itertools.product(bootstraps, grid["resamples"]):
                method = Method(estimator, inference, bootstrap, inference.fixed_resamples or resamples.value)
                methods += self._sound(method, bootstrap=at, inference=line, resamples=resamples.line)

        self._methods |= {method.id: method for method in methods}
        replications = next((choice.value for choice in grid["replications"]), 1)
        return [
            Cell(method.labels(), method.id, Method(method.estimator).id, replications, method.reports)
            for method in methods
        ]

    def _sound(self, method: Method, **lines: int) -> list[Method]:
        if (fault := method.fault()) is None:
            return [method]
        self._problems.add(lines[fault[0]], *fault)
        self._has_every_cell = False
        return []
