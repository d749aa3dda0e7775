"""What a function bootstrap says is true of its resamples."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Self

from longboot.errors import InputError
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.targets import MEAN, MEMORY, SLOPE, as_target


@dataclass(frozen=True, kw_only=True, eq=False)
class StatedModel(Model):
    """The process of a function bootstrap's resamples, as far as its `reference` tells.

    Attributes
    ----------
    kind : str
        The bootstrap, for an error to name.
    values : mapping
        The reference values, by the names of their targets.
    dynamics : Model
        The source of the autocovariances and the impulse response.
    """

    mean: float = math.nan
    slope: float = math.nan
    kind: str
    values: Mapping[str, float]
    dynamics: Model = field(default_factory=Model)

    @classmethod
    def of(cls, kind: str, stated: object, n: int, imposed_d: float | None) -> Self:
        """Read what a `reference` returned: d, a mapping from targets to values, or a model.

        Raises
        ------
        InputError
            If it is none of those.
        ValueError
            If a value is not finite, which fails that series alone.
        """
        if isinstance(stated, Model):
            values, dynamics = _values_in(stated, n), stated
        else:
            given = stated if isinstance(stated, Mapping) else {MEMORY: stated}
            values, dynamics = _checked(kind, given), Model()
        if imposed_d is not None:
            values[MEMORY] = imposed_d
        return cls(d=values.get(MEMORY, math.nan), kind=kind, values=values, dynamics=dynamics)

    def stated_value(self, target: str) -> float:
        if as_target(target).measures_trend and target not in self.values:
            raise InputError(
                f"the bootstrap {self.kind} does not state its resamples' {target}; "
                f'make its reference return a dict with the key "{target}"'
            )
        return self.values.get(target, math.nan)

    def autocovariances(self, lags: int) -> Floats:
        return self.dynamics.autocovariances(lags)

    def impulse_response(self, lags: int) -> Floats:
        return self.dynamics.impulse_response(lags)


def _values_in(model: Model, n: int) -> dict[str, float]:
    """Return the values that a model sets. A mean or a slope of 0 may be only its default."""
    values: dict[str, float] = {MEMORY: model.d}
    if model.mean != 0 or model.slope != 0:
        values[MEAN] = model.average_level(n)
    if model.slope != 0:
        values[SLOPE] = model.slope
    return {name: value for name, value in values.items() if not math.isnan(value)}


def _checked(kind: str, given: Mapping[str, object]) -> dict[str, float]:
    subject, values = f"the reference of the bootstrap {kind}", {}
    for name, value in given.items():
        if as_target(name).measures_dynamics:
            raise InputError(f"{subject} gives one {name} for all lags; make it return a Model")
        if not isinstance(value, Real):
            raise InputError(
                f"{subject} returned {value!r:.60}; "
                "make it return d, a dict with a number for each target, or a Model"
            )
        if not math.isfinite(value):
            raise ValueError(f"{subject} gave {value} for {name}")
        values[name] = float(value)
    return values
