"""A whole method: an estimator, perhaps with a bootstrap and an inference."""

from dataclasses import dataclass
from functools import cached_property

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component, record_id
from longboot.components.labels import Labels
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.inference.ranges import range_revisions
from longboot.inference.scoring import ACCURACY


@dataclass(frozen=True)
class Method:
    """An estimator alone, or with an inference, or with a bootstrap and an inference.

    Methods come from `longboot.study.gate`, which checks that their components go together.
    """

    estimator: Estimator
    inference: Inference | None = None
    bootstrap: Bootstrap | None = None
    resamples: int = 0

    @cached_property
    def id(self) -> str:
        """The id that its records are filed under."""
        parts = [part.fingerprint for part in self._slots.values()]
        if self.bootstrap and (revision := self.bootstrap.revision_with_estimator(self.estimator)):
            parts.append(str(revision))
        parts += range_revisions(self.inference, self.estimator.target)
        return record_id(self.resamples, *parts)

    @property
    def reports(self) -> tuple[str, ...]:
        """The names of the metrics that its records give."""
        if self.inference is not None:
            return self.inference.reports
        if self.estimator.target.measures_trend and self.estimator.has_standard_error():
            return (*ACCURACY, "unbounded")
        return ACCURACY

    def labels(self) -> Labels:
        """Return its key columns in the result files."""
        labels = {"resamples": str(self.resamples)} if self.bootstrap else {}
        for slot, component in self._slots.items():
            labels |= component.labels(slot)
        return labels

    def parts(self) -> list[Component]:
        """Return its components, and all those that they hold."""
        return [part for component in self._slots.values() for part in component.parts()]

    @property
    def _slots(self) -> dict[str, Component]:
        components = (self.estimator, self.bootstrap, self.inference)
        return {component.slot: component for component in components if component is not None}

    def __str__(self) -> str:
        return " + ".join(map(str, self._slots.values()))
