"""A whole method: an estimator, perhaps with a bootstrap and an inference."""

from dataclasses import dataclass
from functools import cached_property

from longboot.bootstraps import Bootstrap
from longboot.bootstraps.claims import Use
from longboot.components.base import Component, is_built_in, record_id
from longboot.components.claims import ANYWHERE, Circumstances, Claim
from longboot.components.labels import Labels
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.inference.claims import estimator_claims
from longboot.inference.ranges import range_revisions
from longboot.inference.scoring import ACCURACY
from longboot.statistics import Statistic


@dataclass(frozen=True)
class Method:
    """An estimator or a statistic, perhaps with an inference, or a bootstrap and an inference.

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
        if self.statistic:
            return ("mean", "sd")
        if self.estimator.target.measures_trend and self.estimator.has_standard_error():
            return (*ACCURACY, "unbounded")
        return ACCURACY

    @property
    def gives_p_values(self) -> bool:
        """Whether each series' record has a ``p_value``."""
        return self.inference is not None and self.inference.gives_p_values_with(self.estimator)

    @property
    def statistic(self) -> Statistic | None:
        """Its test statistic, or None if it has an estimator."""
        return self.estimator if isinstance(self.estimator, Statistic) else None

    def claims(self, known: Circumstances) -> list[Claim]:
        """Return every limit on the values of d at which it is valid.

        Each part has its own range of d. An interval, a test or a bootstrap distribution also
        depends on how the parts go together, and on what is `known` of the series. A statistic's
        claims are about the size of its test, so those that its null hypothesis meets are left out.
        """
        bootstrap, inference, parts = self.bootstrap, self.inference, self._parts_in_use()
        if self.statistic and not inference:
            return []
        gives_an_estimate = "bias" in inference.reports if inference else bootstrap is None
        is_judged = bootstrap is not None or bool({"coverage", "rejection"} & set(self.reports))
        if gives_an_estimate or not is_judged:
            claims = [Claim.of(part) for part in parts]
        else:
            use = Use(self.estimator, None, known)
            if inference:
                reading, is_symmetric = inference.reads_resamples_for, inference.reads_sizes_alone()
                use = Use(self.estimator, reading, known, is_symmetric)
            claims = [Claim.of(part) for part in parts if part is not bootstrap]
            claims += bootstrap.claims_in_use(use) if bootstrap else ()
            claims += estimator_claims(use, bootstrap, inference)
        if self.statistic and (null_d := self.statistic.null.d) is not None:
            claims = [claim for claim in claims if not claim.holds_at(null_d)]
        return [claim for claim in dict.fromkeys(claims) if claim.ranges != ANYWHERE]

    def is_valid_at(self, d: float, known: Circumstances) -> bool:
        """Tell whether all its claims hold at d."""
        return all(claim.holds_at(d) for claim in self.claims(known))

    def labels(self) -> Labels:
        """Return its key columns in the result files."""
        labels = {"resamples": str(self.resamples)} if self.bootstrap else {}
        for slot, component in self._slots.items():
            if component is not self.inference:
                labels |= component.labels(slot)
        return labels | (self.inference.labels_with(self.estimator) if self.inference else {})

    def parts(self) -> list[Component]:
        """Return its components, and all those that they hold."""
        return [part for component in self._slots.values() for part in component.parts()]

    def _parts_in_use(self) -> list[Component]:
        """Return its parts, less those of a mean or a trend whose standard error is not used."""
        parts, estimator, inference = self.parts(), self.estimator, self.inference
        reads_standard_error = inference is not None and inference.needs_standard_error
        is_level = estimator.target.measures_level and is_built_in(type(estimator))
        if is_level and not reads_standard_error:
            return [estimator, *parts[len(list(estimator.parts())) :]]
        return parts

    @property
    def _slots(self) -> dict[str, Component]:
        components = (self.estimator, self.bootstrap, self.inference)
        return {component.slot: component for component in components if component is not None}

    def __str__(self) -> str:
        return " + ".join(map(str, self._slots.values()))
