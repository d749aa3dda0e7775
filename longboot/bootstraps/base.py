from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from longboot.components.base import Component
from longboot.estimators import Estimator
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
