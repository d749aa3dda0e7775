"""Components that hand their work to a user's function, and check the shape of what it returns."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from longboot.bootstraps import Resampler
from longboot.bootstraps.time_domain import Scheme, TimeDomainBootstrap
from longboot.components.base import Component
from longboot.dgps import Dgp
from longboot.errors import InputError
from longboot.estimators import Estimator, MemoryEstimator
from longboot.inference import Evidence, Inference, Record
from longboot.inference.hypothesis_tests import HypothesisTest
from longboot.inference.intervals import Interval
from longboot.inference.scoring import ACCURACY
from longboot.method import Method
from longboot.metrics import CellRecords, Metric
from longboot.numerics import Floats, measures
from longboot.numerics.draws import generator
from longboot.numerics.models import Model
from longboot.sample import Observed, Sample

EVIDENCE: dict[str, Callable[[Evidence], Floats]] = {
    "x": lambda evidence: evidence.sample.values,
    "estimate": lambda evidence: evidence.estimate,
    "se": lambda evidence: evidence.standard_error,
    "resampled": lambda evidence: evidence.resampled,
    "reference": lambda evidence: evidence.reference,
}
RECORD_FIELDS = {
    "estimate": "bias",
    "truth": "",
    "lower": "coverage",
    "upper": "coverage",
    "p_value": "rejection",
}
"""What a metric may ask for, and a metric of the cells that have it."""
_REDRAWS = 200


class FunctionComponent(Component):
    function: ClassVar[Callable[..., Any]]
    arguments: ClassVar[tuple[str, ...]]
    """The settings that the function takes."""
    batched: ClassVar[bool] = False
    fields: ClassVar[tuple[str, ...]]
    """What it asks longboot for by name."""

    def _call(self, shape: tuple[int, ...], *given: Any, **named: Any) -> Floats:
        settings = {name: getattr(self, name) for name in self.arguments}
        return self.checked(type(self).function(*given, **named, **settings), shape)


class FunctionEstimator(FunctionComponent, Estimator):
    gives_se: ClassVar[bool]
    range_of_d: ClassVar[tuple[float, float]]

    def estimate(self, sample: Sample) -> Floats:
        return self._results(sample)[0]

    def standard_error(self, sample: Sample) -> Floats:
        return self._results(sample)[1]

    def has_standard_error(self) -> bool:
        return self.gives_se

    def valid_d(self) -> tuple[float, float]:
        return self.range_of_d

    def _results(self, sample: Sample) -> Floats:
        """A row of estimates, and perhaps one of standard errors. The function may write to its copy."""
        pair = (2,) if self.gives_se else ()

        def compute() -> Floats:
            if self.batched:
                return self._call((*pair, sample.count), sample.values.copy()).reshape(
                    -1, sample.count
                )
            return (
                np.array([self._call(pair, x.copy()) for x in sample.values])
                .reshape(sample.count, -1)
                .T
            )

        return sample.once((self, "results"), compute)


class FunctionMemoryEstimator(FunctionEstimator, MemoryEstimator):
    pass


class FunctionDgp(FunctionComponent, Dgp):
    true_values: ClassVar[dict[str, float]]

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        if self.batched:
            return self._call((count, n), n, count, rng)
        return np.array([self._call((n,), n, rng) for _ in range(count)])

    def truth(self) -> Model:
        known = self.settings() | self.true_values
        return Model(**{name: known.get(name, 0.0) for name in ("d", "mean", "slope")})


class FunctionBootstrap(FunctionComponent, TimeDomainBootstrap):
    unfiltered_d = (-math.inf, math.inf)

    def fit(self, series: Sample) -> Resampler:
        if self.prefilter is None and self.centre != "trend":
            return _Direct(self, series.values[0])
        return super().fit(series)

    def scheme(self, u: Floats) -> Scheme:
        return Scheme(lambda count, rng: self.resample(u, count, rng).astype(np.float32))

    def resample(self, x: Floats, count: int, rng: np.random.Generator) -> Floats:
        if self.batched:
            return self._call((count, x.size), x.copy(), count, rng)
        return np.array([self._call((x.size,), x.copy(), rng) for _ in range(count)])


@dataclass
class _Direct(Resampler):
    bootstrap: FunctionBootstrap
    x: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        return Observed(self.bootstrap.resample(self.x, count, rng))


class FunctionInference(FunctionComponent, Inference):
    def _each(self, evidence: Evidence, shape: tuple[int, ...]) -> Floats:
        given = {name: np.array(EVIDENCE[name](evidence)) for name in self.fields}
        rows = range(evidence.sample.count)
        return np.array(
            [
                self._call(shape, **{name: values[row] for name, values in given.items()})
                for row in rows
            ]
        )


class FunctionInterval(FunctionInference, Interval):
    def infer(self, evidence: Evidence) -> Record:
        return dict(zip(("lower", "upper"), self._each(evidence, (2,)).T, strict=True))


class FunctionTest(FunctionInference, HypothesisTest):
    def infer(self, evidence: Evidence) -> Record:
        return self._record(self._each(evidence, ()))

    def check(self, n: int) -> Any:
        for key in ("h0", "alternative"):
            if (
                key not in self.arguments
                and getattr(self, key) != type(self).model_fields[key].default
            ):
                yield (
                    key,
                    f"the function {self.kind} does not take it; add that argument, or remove the setting",
                )


class FunctionCorrection(FunctionInference):
    reports = ACCURACY

    def infer(self, evidence: Evidence) -> Record:
        return {"estimate": self._each(evidence, ())}


INFERENCES: dict[str, type[Component]] = {
    "interval": FunctionInterval,
    "p_value": FunctionTest,
    "estimate": FunctionCorrection,
}


class FunctionMetric(Metric):
    function: ClassVar[Callable[..., Any]]
    arguments: ClassVar[tuple[str, ...]]
    fields: ClassVar[tuple[str, ...]]
    of: str = "bias"

    def full_name(self) -> str:
        return self.name or self.kind

    def inputs(self, method: Method) -> list[Method]:
        return (
            [method]
            if {RECORD_FIELDS[name] for name in self.fields} <= {"", *method.reports}
            else []
        )

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> measures.Measure:
        """A single number gets its MCSE from redrawing the replications."""
        record = inputs[0].record
        known = ~np.isnan([record.get(name, record["truth"] * np.nan) for name in cls.fields]).any(
            axis=0
        )
        if not known.any():
            return measures.mean(np.full(1, np.nan))
        rows = np.flatnonzero(known)

        def apply(rows: np.typing.NDArray[np.intp]) -> Any:
            try:
                return cls.function(**{name: record[name][rows] for name in cls.fields})
            except Exception as error:
                raise InputError(
                    f"the metric {cls.kind} fails: {error!r}; mend it, and run again"
                ) from None

        if np.ndim(result := apply(rows)):
            return measures.mean(cls.checked(result, rows.shape))
        rng = generator(0)
        redrawn = np.array([apply(rng.choice(rows, rows.size)) for _ in range(_REDRAWS)], float)
        influence = (redrawn - redrawn.mean()) / math.sqrt(_REDRAWS - 1)
        return measures.Measure(float(cls.checked(result, ())), influence, rows.size)
