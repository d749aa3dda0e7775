"""Metrics that span cells. The cells of a design share their series, and the MCSE allows for that."""

import dataclasses
import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from typing import Annotated, ClassVar, Literal

import numpy as np
from pydantic import BeforeValidator, Field

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component
from longboot.components.settings import spell, whole_number
from longboot.estimators import Estimator
from longboot.experiment.method import Method
from longboot.experiment.metrics import CellResults
from longboot.experiment.plan import Labels
from longboot.inference import Inference
from longboot.inference.hypothesis_tests import HypothesisTest
from longboot.numerics import measures
from longboot.numerics.measures import Measure


class Metric(Component):
    slot: ClassVar[str] = "metric"
    needs_null: ClassVar[bool] = False
    """Whether its last input is the same cell in the design where the test's null hypothesis is true."""

    of: Annotated[str, Field(description="the metric that it starts from")]
    name: Annotated[str | None, Field(description="its name in the results; <of>_<kind> if left out")] = None

    def full_name(self) -> str:
        return self.name or f"{self.of}_{self.kind}"

    def inputs(self, method: Method) -> list[Method]:
        """The methods that a cell's row is computed from, or none if that cell gets no row."""
        return [method] if self.of in method.reports else []

    def relabel(self, labels: Labels) -> Labels:
        """The key columns of a cell's row."""
        return labels

    @classmethod
    @abstractmethod
    def combine(cls, of: str, inputs: Sequence[CellResults]) -> Measure:
        """It sees no other setting, so that stored results can be summarised without their config."""


class AgainstBaseline(Metric):
    """Sets each cell beside its baseline: the same cell with some components replaced."""

    baseline_estimator: Annotated[Estimator | None, Field(description="replaces the cell's estimator")] = None
    baseline_bootstrap: Annotated[Bootstrap | None, Field(description="replaces the cell's bootstrap")] = None
    baseline_inference: Annotated[Inference | None, Field(description="replaces the cell's inference")] = None

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if not (self.baseline_estimator or self.baseline_bootstrap or self.baseline_inference):
            yield (
                "kind",
                "there is no baseline; add baseline_estimator, baseline_bootstrap or baseline_inference",
            )

    def inputs(self, method: Method) -> list[Method]:
        baseline = dataclasses.replace(
            method,
            estimator=self.baseline_estimator or method.estimator,
            bootstrap=self.baseline_bootstrap or method.bootstrap,
            inference=self.baseline_inference or method.inference,
        )
        if baseline.inference is None or not baseline.inference.needs_resamples:
            baseline = Method(baseline.estimator, baseline.inference)
        comparable = baseline != method and self.of in method.reports and self.of in baseline.reports
        return [method, baseline] if comparable else []


class Ratio(AgainstBaseline):
    """A cell's metric over its baseline's."""

    kind = "ratio"

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellResults]) -> Measure:
        top, bottom = (cell.measures[of] for cell in inputs)
        denominator = bottom.value or math.nan
        ratio = top.value / denominator
        influence = (top.influence - ratio * bottom.influence) / denominator
        return Measure(ratio, influence, min(top.replications, bottom.replications))


class Difference(AgainstBaseline):
    """A cell's metric less its baseline's.

    The two see the same series, so the MCSE is that of the paired replications, and is often far below either
    cell's own. A difference of more than about two MCSEs is unlikely to be chance.
    """

    kind = "difference"

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellResults]) -> Measure:
        return measures.difference(*(cell.measures[of] for cell in inputs))


class SizeAdjusted(Metric):
    """A test's power at the cut-off for p-values that gives it exactly the size alpha.

    The cut-off comes from the design that differs only in having the true value h0, which must be in the study.
    Tied p-values are rejected in part. The MCSE allows for the error in the cut-off.

    Davidson and MacKinnon (1998); Lloyd (2005).
    """

    kind = "size_adjusted"
    needs_null = True
    of: Annotated[Literal["rejection"], Field(description="the metric that it starts from")] = "rejection"

    def inputs(self, method: Method) -> list[Method]:
        has_p_values = isinstance(method.inference, HypothesisTest) and not method.inference.fixed_resamples
        return [method] if has_p_values else []

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellResults]) -> Measure:
        cell, null = inputs
        own, under_null = (results.record.get("p_value", np.full(1, np.nan)) for results in inputs)
        return measures.share_beyond(-own, -under_null, float(cell.labels["inference_alpha"]), paired=cell is null)


def _several_lags(value: object) -> tuple[int, ...]:
    if not isinstance(value, list | tuple) or len(value) < 2:
        raise ValueError("expected two or more lags as a list inside a list, such as [[1, 6, 12]]")
    lags = sorted(whole_number(lag, 1, 10**7) for lag in value)
    if len(set(lags)) < len(lags):
        raise ValueError(f"{spell(lags)} repeats a lag; give each once")
    return tuple(lags)


class Average(Metric):
    """The plain mean of a metric over some lags of an estimator. Its row shows them all as its lag."""

    kind = "average"
    lags: Annotated[
        tuple[int, ...], BeforeValidator(_several_lags), Field(description="a list inside a list: [[1, 6, 12]]")
    ]

    def inputs(self, method: Method) -> list[Method]:
        if method.estimator.settings().get("lag") != self.lags[0] or self.of not in method.reports:
            return []
        return [dataclasses.replace(method, estimator=method.estimator.replace(lag=lag)) for lag in self.lags]

    def relabel(self, labels: Labels) -> Labels:
        return labels | {"estimator_lag": spell(self.lags)}

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellResults]) -> Measure:
        parts = [cell.measures[of] for cell in inputs]
        return Measure(
            sum(part.value for part in parts) / len(parts),
            np.mean(np.broadcast_arrays(*(part.influence for part in parts)), axis=0),
            min(part.replications for part in parts),
        )
