from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from longboot.components.base import Component
from longboot.components.settings import Number
from longboot.estimators import Estimator
from longboot.estimators.autoregressive import Autoregressive
from longboot.numerics.models import Model
from longboot.sample import Sample


class Resamples(Sample):
    """Series drawn by a bootstrap. Their estimates need only be exact far beyond the Monte Carlo error."""

    precision = 1e-6


class Resampler(ABC):
    """A bootstrap that has been fitted to one series."""

    model: Model | None = None
    """What holds in the bootstrap's world. Resampled estimates are measured from its values, or from
    the original estimate where it has none."""

    @abstractmethod
    def draw(self, count: int, rng: np.random.Generator) -> Sample:
        """`count` more resamples. What is drawn from `rng` must not depend on the views asked for later."""


class Bootstrap(Component):
    slot: ClassVar[str] = "bootstrap"

    @abstractmethod
    def fit(self, series: Sample) -> Resampler:
        """Fit to a sample that holds one series."""

    def cannot_serve(self, estimator: Estimator) -> str | None:
        """Why this bootstrap cannot be used with an estimator, and the fix."""
        return None

    def imposed_d(self) -> float | None:
        """Return the d of the null hypothesis that it imposes on its resamples, if any."""
        return None

    def underlying_autoregression(self) -> Autoregressive | None:
        """Return the autoregressive fit that it resamples, if it resamples nothing else."""
        return None

    def diagnose(self, series: Sample) -> Iterator[str]:
        """Yield the warnings of the estimators that it holds, such as a prefilter, on one series."""
        for setting in self.settings().values():
            if isinstance(setting, Estimator):
                yield from setting.diagnose(series)


class MemoryBootstrap(Bootstrap):
    """One that can give its resamples a chosen d, and so impose a null hypothesis."""

    null_d: Annotated[
        Annotated[Number, Field(ge=-1, le=2.5)] | None,
        Field(
            description="the resamples' d, for a bootstrap_test with this h0; the estimated d if left out"
        ),
    ] = None

    def imposed_d(self) -> float | None:
        return self.null_d

    def resampled_d(self, estimated: float) -> float:
        return estimated if self.null_d is None else self.null_d

    def cannot_serve(self, estimator: Estimator) -> str | None:
        if self.null_d is not None and not estimator.target.measures_memory:
            return (
                f"null_d is for tests of d, which {estimator.kind} does not estimate; remove null_d"
            )
        return None
