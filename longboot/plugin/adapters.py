"""Components that hand their work to a user's function, and check the shape of what it returns.

`provider` makes a subclass of one of these for each function, and sets its class variables.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from longboot.bootstraps import Resampler
from longboot.bootstraps.scheme import Scheme
from longboot.bootstraps.time_domain import TimeDomainBootstrap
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
"""What an inference's function may ask for by name, and where each is found."""
RECORD_FIELDS = {
    "estimate": "bias",
    "truth": "",
    "lower": "coverage",
    "upper": "coverage",
    "p_value": "rejection",
}
"""What a metric's function may ask for, each with a metric that marks the cells that have it."""
OVERRIDABLE_SETTINGS = ("past",)
"""Settings newer than release 0.1.0. A function's argument of such a name is its own setting."""
_REDRAWS = 200
"""How often the replications are resampled for the MCSE of a metric that is a single number."""


class FunctionComponent(Component):
    """A component whose work is done by `function`."""

    function: ClassVar[Callable[..., Any]]
    arguments: ClassVar[tuple[str, ...]]
    """The settings that the function takes."""
    batched: ClassVar[bool] = False
    """Whether the function handles many series in one call."""
    fields: ClassVar[tuple[str, ...]]
    """The inputs that the function asks for by name."""

    def _call(self, shape: tuple[int, ...], *given: Any, **named: Any) -> Floats:
        """Call the function with these inputs and its settings, and check the result's shape."""
        settings = {name: getattr(self, name) for name in self.arguments}
        return self.checked(type(self).function(*given, **named, **settings), shape)


class FunctionEstimator(FunctionComponent, Estimator):
    """An estimator made by `longboot.plugin.estimator`."""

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
        """Return a row of estimates and, if the function gives them, a row of standard errors.

        The function is called once for both, on a copy of the series that it may write to.
        """
        pair = (2,) if self.gives_se else ()

        def compute() -> Floats:
            if self.batched:
                results = self._call((*pair, sample.count), sample.values.copy())
                return results.reshape(-1, sample.count)
            by_series = np.array([self._call(pair, x.copy()) for x in sample.values])
            return by_series.reshape(sample.count, -1).T

        return sample.once((self, "results"), compute)


class FunctionMemoryEstimator(FunctionEstimator, MemoryEstimator):
    """A function that estimates d, and so can also be a bootstrap's prefilter or pilot."""


class FunctionDgp(FunctionComponent, Dgp):
    """A DGP made by `longboot.plugin.dgp`."""

    true_values: ClassVar[dict[str, float]]

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        if self.batched:
            return self._call((count, n), n, count, rng)
        return np.array([self._call((n,), n, rng) for _ in range(count)])

    def truth(self) -> Model:
        known = self.settings() | self.true_values
        return Model(**{name: known.get(name, 0.0) for name in ("d", "mean", "slope")})


class FunctionBootstrap(FunctionComponent, TimeDomainBootstrap):
    """A bootstrap made by `longboot.plugin.bootstrap`."""

    unfiltered_d = (-math.inf, math.inf)

    def draws_its_past(self) -> bool:
        return "past" not in self.arguments and super().draws_its_past()

    def revision_with_estimator(self, estimator: Estimator) -> None:
        return None

    def fit(self, series: Sample) -> Resampler:
        if self.prefilter is None and self.centre != "trend":
            return _DirectResampler(self, series.values[0])
        return super().fit(series)

    def scheme(self, u: Floats) -> Scheme:
        return Scheme(lambda count, rng: self.resample(u, count, rng).astype(np.float32))

    def resample(self, x: Floats, count: int, rng: np.random.Generator) -> Floats:
        """Draw `count` resamples of a series with the function, one in each row."""
        if self.batched:
            return self._call((count, x.size), x.copy(), count, rng)
        return np.array([self._call((x.size,), x.copy(), rng) for _ in range(count)])


@dataclass
class _DirectResampler(Resampler):
    """Hands the function the series as it is, when there is no prefilter or trend to remove."""

    bootstrap: FunctionBootstrap
    x: Floats

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        return Observed(self.bootstrap.resample(self.x, count, rng))


class FunctionInference(FunctionComponent, Inference):
    """An inference made by `longboot.plugin.inference`."""

    def _call_by_series(self, evidence: Evidence, shape: tuple[int, ...]) -> Floats:
        """Call the function on each series' evidence, and stack the results."""
        given = {name: np.array(EVIDENCE[name](evidence)) for name in self.fields}
        results = []
        for row in range(evidence.sample.count):
            inputs = {name: values[row] for name, values in given.items()}
            results.append(self._call(shape, **inputs))
        return np.array(results)


class FunctionInterval(FunctionInference, Interval):
    """A function that gives the two ends of a confidence interval."""

    def infer(self, evidence: Evidence) -> Record:
        return dict(zip(("lower", "upper"), self._call_by_series(evidence, (2,)).T, strict=True))


class FunctionTest(FunctionInference, HypothesisTest):
    """A function that gives a p-value."""

    def infer(self, evidence: Evidence) -> Record:
        return self._record(self._call_by_series(evidence, ()))

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        for key in ("h0", "alternative"):
            is_set = getattr(self, key) != type(self).model_fields[key].default
            if is_set and key not in self.arguments:
                fix = "add that argument, or remove the setting"
                yield key, f"the function {self.kind} does not take it; {fix}"


class FunctionCorrection(FunctionInference):
    """A function that gives a corrected estimate."""

    reports = ACCURACY

    def infer(self, evidence: Evidence) -> Record:
        return {"estimate": self._call_by_series(evidence, ())}


INFERENCES: dict[str, type[Component]] = {
    "interval": FunctionInterval,
    "p_value": FunctionTest,
    "estimate": FunctionCorrection,
}
"""The base class for each thing that an inference's function can give."""


class FunctionMetric(Metric):
    """A metric made by `longboot.plugin.metric`."""

    function: ClassVar[Callable[..., Any]]
    arguments: ClassVar[tuple[str, ...]]
    fields: ClassVar[tuple[str, ...]]
    of: str = "bias"

    def full_name(self) -> str:
        return self.name or self.kind

    def inputs(self, method: Method) -> list[Method]:
        needed = {RECORD_FIELDS[name] for name in self.fields} - {""}
        return [method] if needed <= set(method.reports) else []

    @classmethod
    def combine(cls, of: str, inputs: Sequence[CellRecords]) -> measures.Measure:
        """Apply the function to the replications that have all the fields that it asks for.

        A value for each replication is averaged. A single number gets its MCSE from resampling
        the replications.
        """
        record = inputs[0].record
        absent = np.full_like(record["truth"], np.nan)
        known = ~np.isnan([record.get(name, absent) for name in cls.fields]).any(axis=0)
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

        result = apply(rows)
        if np.ndim(result):
            return measures.mean(cls.checked(result, rows.shape))
        rng = generator(0)
        redrawn = np.array([apply(rng.choice(rows, rows.size)) for _ in range(_REDRAWS)], float)
        influence = (redrawn - redrawn.mean()) / math.sqrt(_REDRAWS - 1)
        return measures.Measure(float(cls.checked(result, ())), influence, rows.size)
