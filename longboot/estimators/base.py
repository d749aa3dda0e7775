import math
from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from longboot.components.base import Component
from longboot.components.settings import SearchBound
from longboot.estimators.autoregressive import Autoregressive
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.sample import Sample
from longboot.targets import MEMORY, Target, as_target

_AT_BOUND = 2e-3
"""An estimate this near a bound of its search is taken to have stopped there."""


class Estimator(Component):
    """Maps a sample to an estimate for each series."""

    slot: ClassVar[str] = "estimator"
    target: ClassVar[Target]
    """What it estimates. A subclass may give the target's name in its place, such as "mean"."""
    view: ClassVar[Literal["periodogram", "values"]] = "values"
    """`periodogram` if that is all it reads, so that a frequency-domain bootstrap can serve it."""
    follows_units: ClassVar[bool] = True
    """Whether, by default, shifting or rescaling a series leaves the estimate's meaning as it was."""

    needs_bias_aware_interval: ClassVar[bool] = False
    """Whether its standard error is too small for the asymptotic interval to be the default."""

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if isinstance(getattr(cls, "target", None), str):
            cls.target = as_target(cls.target)
        super().__pydantic_init_subclass__(**options)

    def __call__(self, sample: Sample) -> Floats:
        """The estimates, computed once however many methods ask for them."""
        return sample.by_series(
            self, lambda batch: self.checked(self.estimate(batch), (batch.count,))
        )

    @abstractmethod
    def estimate(self, sample: Sample) -> Floats:
        """One estimate for each series, or NaN where there is none."""

    def true_value(self, truth: Model, n: int) -> float:
        """Return the value of the target under a model. Override it for a target of your own."""
        return self.target.true_value(truth, n, self.settings())

    def reference(self, fitted: Model | None, n: int) -> float:
        """What resamples drawn from a fitted model are measured from. NaN stands for the estimate."""
        return math.nan if fitted is None else self.true_value(fitted, n)

    def standard_error(self, sample: Sample) -> Floats:
        """What theory gives. Override it only where theory gives one."""
        raise NotImplementedError(f"{self.kind} has no standard error")

    def has_standard_error(self) -> bool:
        return type(self).standard_error is not Estimator.standard_error

    def degrees_of_freedom(self, sample: Sample) -> Floats | None:
        """Those of (estimate - truth) / standard error, if it is taken to be Student t and not normal."""
        return None

    def frozen(self, series: Sample) -> Self:
        """The estimator for one series' resamples, with any choice made on that series held fixed."""
        return self

    def reach(self) -> int:
        """How many ordinates or lags it reads. The farthest goes first, and its view serves the others."""
        return 0

    def diagnose(self, series: Sample) -> Iterator[str]:
        """Yield a warning for each sign, in one series, that the estimate cannot be trusted."""
        yield from ()

    def stopped_at_bound(self, series: Sample) -> str | None:
        """Return "lower" or "upper" if its search ended at that bound on one series."""
        return None

    def semiparametric_form(self) -> Self | None:
        """Return the estimator as an unbounded function of the periodogram, if it has that form.

        Its errors can then be simulated from ordinates alone. A parametric fit has no such form.
        """
        return self if self.view == "periodogram" else None

    def underlying_autoregression(self) -> Autoregressive | None:
        """Return the autoregressive fit whose own value of the target is the estimate, if any."""
        return None

    def sample_acf_lag(self) -> int | None:
        """Return the lag, if the estimate is the plain sample autocorrelation."""
        return None


class MemoryEstimator(Estimator):
    """An estimator of d, which can therefore be a prefilter or a pilot."""

    target = MEMORY

    def search_range(self) -> tuple[float, float]:
        """Return the least and the greatest estimate that it can give."""
        return -math.inf, math.inf

    def for_resampling(self, series: Sample) -> float:
        """The estimate on one series, which a bootstrap cannot do without."""
        d = float(self(series)[0])
        if not np.isfinite(d):
            raise ValueError(
                f"{self.kind} gave no estimate of d: {series.failure(self, 0) or 'it is NaN'}"
            )
        return d


class SearchingEstimator(MemoryEstimator):
    """An estimator of d that optimises over a range."""

    lower: Annotated[SearchBound, Field(description="the least d searched")] = -1
    upper: Annotated[SearchBound, Field(description="the greatest d searched")] = 2.2

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.lower >= self.upper:
            yield (
                "lower",
                f"the search range {self.lower:g} to {self.upper:g} is empty; put lower below upper",
            )

    def search_range(self) -> tuple[float, float]:
        return self.lower, self.upper

    def stopped_at_bound(self, series: Sample) -> str | None:
        bounds = {"lower": self.lower, "upper": self.upper}
        estimate = self(series)[0]
        return next((end for end, at in bounds.items() if abs(estimate - at) < _AT_BOUND), None)

    def diagnose(self, series: Sample) -> Iterator[str]:
        if end := self.stopped_at_bound(series):
            yield (
                f"{self.kind} stopped at the {end} bound of its search, {getattr(self, end):g}, so "
                "d may lie beyond it and its standard error does not apply; "
                + self._advice_at_bound(end)
            )

    def semiparametric_form(self) -> Self | None:
        unbounded = self.replace(lower=-10.0, upper=10.0)
        return unbounded if self.view == "periodogram" else None

    def _advice_at_bound(self, end: str) -> str:
        return f"widen the search with the setting '{end}'"
