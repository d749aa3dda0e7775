"""A function that resamples a series as a bootstrap."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from longboot.bootstraps import Resampler
from longboot.bootstraps.base import MemoryBootstrap
from longboot.bootstraps.scheme import Scheme
from longboot.bootstraps.time_domain import TimeDomainBootstrap
from longboot.estimators import Estimator
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.plugin.adapters.base import FunctionComponent, Hook
from longboot.plugin.adapters.stated import StatedModel
from longboot.sample import Observed, Sample
from longboot.statistics import Null, Statistic


class _ResamplingFunction(FunctionComponent):
    """A component whose function draws resamples."""

    def resample(self, x: Floats, count: int, rng: np.random.Generator, **named: Any) -> Floats:
        """Draw `count` resamples of a series with the function, one in each row."""
        if self.batched:
            return self._call((count, x.size), x.copy(), count, rng, **named)
        return np.array([self._call((x.size,), x.copy(), rng, **named) for _ in range(count)])


class FunctionBootstrap(_ResamplingFunction, TimeDomainBootstrap):
    """A function that only resamples. A prefilter can give it long memory."""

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


class FunctionModelBootstrap(_ResamplingFunction, MemoryBootstrap):
    """A function that says what is true of its resamples: their reference value, or a null.

    It sees the series as it is, since a prefilter would undo what it states.
    """

    reference_hook: ClassVar[Hook | None] = None
    stated_null: ClassVar[Null | None] = None
    supplied: ClassVar[tuple[str, ...]] = ()
    """It holds "reference" if the function asks for what `reference_hook` returns."""

    def d_imposed_by_null(self) -> float | None:
        return self.null_d if self.stated_null is None else self.stated_null.d

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        yield from super().check(n)
        if self.null_d is not None and self.stated_null is not None:
            yield "null_d", f"{self.kind} always imposes {self.stated_null.description}; remove it"
        elif self.null_d is not None and "null_d" not in self.arguments:
            fix = "add that argument, or remove the setting"
            yield "null_d", f"the function {self.kind} does not take it; {fix}"

    def under_null(self, null: Null) -> Self:
        takes_null_d = self.stated_null is None and "null_d" in self.arguments
        return super().under_null(null) if takes_null_d else self

    def cannot_give_null(self, null: Null) -> str | None:
        imposed, stated = self.d_imposed_by_null(), self.stated_null
        if null.d is not None and imposed is None:
            fix = "give the function an argument null_d, or state the null in its decorator"
            return f"its resamples have a d of their own; {fix}"
        if stated is not None and null.is_stated and imposed not in (None, null.d):
            return f"it always imposes {stated.description}; use another bootstrap"
        return super().cannot_give_null(null)

    def is_known_to_give_null(self, null: Null) -> bool:
        if (stated := self.stated_null) is None:
            return super().is_known_to_give_null(null)
        return stated.d == null.d and (stated.constant_level or not null.constant_level)

    def cannot_serve(self, estimator: Estimator) -> str | None:
        is_tested = isinstance(estimator, Statistic) or estimator.target.measures_memory
        if self.stated_null is not None and self.stated_null.d is not None and not is_tested:
            return (
                f"{self.kind} imposes a value of d, which {estimator.kind} does not estimate; "
                "use another bootstrap"
            )
        return super().cannot_serve(estimator)

    def fit(self, series: Sample) -> Resampler:
        x, hook = series.values[0], self.reference_hook
        stated = {} if hook is None else hook(x.copy(), **self.settings())
        model = StatedModel.of(self.kind, stated, series.n, self.d_imposed_by_null())
        return _DirectResampler(self, x, model, dict.fromkeys(self.supplied, stated))


@dataclass
class _DirectResampler(Resampler):
    """Hands the function the series as it is, when there is no prefilter or trend to remove."""

    bootstrap: _ResamplingFunction
    x: Floats
    model: Model | None = None
    named: dict[str, Any] = field(default_factory=dict)

    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        return Observed(self.bootstrap.resample(self.x, count, rng, **self.named))
