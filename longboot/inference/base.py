from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component
from longboot.estimators import Estimator
from longboot.inference.scoring import Record
from longboot.numerics import Floats
from longboot.numerics.measures import quantile_rank
from longboot.sample import Sample


@dataclass(frozen=True)
class Evidence:
    """What an inference has to go on, for a batch of series."""

    estimator: Estimator
    sample: Sample
    resampled: Floats
    """The resampled estimates, a row for each series. It has no columns without a bootstrap."""
    reference: Floats
    """What each series' resampled estimates are measured from."""
    measured: Sequence[Sequence[Floats]] = ()
    """What `Inference.measure` gave: for each series, an array for each batch of its resamples."""

    @property
    def estimate(self) -> Floats:
        return self.estimator(self.sample)

    @property
    def standard_error(self) -> Floats:
        return self.sample.by_series((self.estimator, "se"), self.estimator.standard_error)

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.resampled, axis=1)

    def quantile(self, p: float) -> Floats:
        """The ceil(pB)-th smallest of the B resampled estimates."""
        return self.ordered[:, quantile_rank(p, self.resampled.shape[1])]

    def take(self, rows: slice) -> "Evidence":
        return Evidence(
            self.estimator,
            self.sample.take(rows),
            self.resampled[rows],
            self.reference[rows],
            self.measured[rows],
        )


class Inference(Component):
    """Turns estimates, and their resamples if it needs them, into a record."""

    slot: ClassVar[str] = "inference"
    needs_resamples: ClassVar[bool] = True
    needs_standard_error: ClassVar[bool] = False
    gives_p_values: ClassVar[bool] = False
    """Whether each series' record has a ``p_value``."""
    fixed_resamples: ClassVar[int | None] = None
    """How many resamples it takes whatever the config says."""
    reports: ClassVar[tuple[str, ...]] = ()
    """The metrics that its records give, so that a config can be checked before it runs."""

    @abstractmethod
    def infer(self, evidence: Evidence) -> Record:
        """A series' entries must not depend on the other series in the batch."""

    def measure(self, estimator: Estimator, resamples: Sample) -> Floats:
        """Override it to get more than the estimate from each resample, in `Evidence.measured`.

        The estimator is frozen for the series that was resampled. The first axis runs over the resamples.
        """
        raise NotImplementedError(f"{self.kind} needs only the resampled estimates")

    def has_measure(self) -> bool:
        return type(self).measure is not Inference.measure

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        """Why this inference cannot be used with an estimator and a bootstrap, and the fix."""
        if self.needs_standard_error and not estimator.has_standard_error():
            return (
                f"{self.kind} needs a standard error, and theory gives none for {estimator.kind}; "
                "use a bootstrap inference such as basic"
            )
        return None
