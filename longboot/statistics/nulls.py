"""The null hypotheses of statistics, which can recognise themselves in a process."""

import math
from dataclasses import dataclass

from longboot.errors import InputError, suggest
from longboot.numerics.models import Model


@dataclass(frozen=True)
class Null:
    """A null hypothesis about the memory and the level of a series.

    Parameters
    ----------
    description : str
        The hypothesis in words, such as "short memory".
    d : float, optional
        The value at which it fixes d. A bootstrap must then give its resamples that d.
    constant_level : bool, default False
        Whether it says that the level neither shifts nor trends.
    power_law : bool, default False
        Whether it is tested by how well a power law fits the spectrum near frequency zero. The
        resamples must then not follow the series' own spectrum there.
    """

    description: str
    d: float | None = None
    constant_level: bool = False
    power_law: bool = False

    @property
    def is_stated(self) -> bool:
        """Whether it says anything that a process or a bootstrap can be held to."""
        return self.d is not None or self.constant_level

    def holds_in(self, truth: Model) -> bool | None:
        """Tell whether a process satisfies it, or return None if the truth does not settle that."""
        findings = []
        if self.d is not None:
            findings.append(
                None if math.isnan(truth.d) else math.isclose(truth.d, self.d, abs_tol=1e-12)
            )
        if self.constant_level:
            is_constant = _has_constant_level(truth)
            # A process that states its d, and is silent about shifts, is taken at its word.
            if is_constant is not None or self.d is None or truth.has_season:
                findings.append(is_constant)
        if False in findings:
            return False
        return True if findings and None not in findings else None


def _has_constant_level(truth: Model) -> bool | None:
    """Tell whether the level neither shifts nor trends. A season leaves the question open."""
    if truth.has_shifts or abs(truth.slope) > 0:
        return False
    return None if truth.has_shifts is None or truth.has_season else True


SHORT_MEMORY = Null("short memory around a constant mean", d=0.0, constant_level=True)
TRUE_MEMORY = Null("true memory, with no shifts or trend", constant_level=True, power_law=True)
CONSTANT_MEAN = Null("a constant mean", constant_level=True)
UNSTATED = Null("an unstated hypothesis")
NULLS = {"short_memory": SHORT_MEMORY, "true_memory": TRUE_MEMORY, "constant_mean": CONSTANT_MEAN}
"""The usual hypotheses, by the names that a plugin may give in their place."""


def as_null(null: "str | Null") -> Null:
    """Return the usual hypothesis of this name. A `Null` is returned as it is."""
    if isinstance(null, Null):
        return null
    if null not in NULLS:
        raise InputError(f"unknown null hypothesis '{null}'; {suggest(str(null), NULLS)}")
    return NULLS[null]
