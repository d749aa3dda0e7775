"""A function that draws a series as a DGP."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any, ClassVar

import numpy as np

from longboot.dgps import Dgp
from longboot.errors import InputError
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.plugin.adapters.base import FunctionComponent, Hook
from longboot.targets import MEAN, MEMORY, SLOPE, Target

TRUE_NUMBERS = (MEMORY, MEAN, SLOPE)
"""The true values that a setting of the same name gives, and that are otherwise taken to be 0."""
TRUE_FLAGS = ("has_shifts", "has_season")
"""What a DGP can say of its level. Only the decorator's options give these."""


class FunctionDgp(FunctionComponent, Dgp):
    """A DGP made by `longboot.plugin.dgp`."""

    true_values: ClassVar[dict[str, float | Hook]]
    truth_hook: ClassVar[Hook | None] = None

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        if self.batched:
            return self._call((count, n), n, count, rng)
        return np.array([self._call((n,), n, rng) for _ in range(count)])

    def truth(self) -> Model:
        if self.truth_hook is not None:
            model = self._ask(self.truth_hook)
            if not isinstance(model, Model):
                raise InputError(
                    f"the truth of the dgp {self.kind} is {model!r:.60}; "
                    "make it return a plugin.Model, or give d= in its place"
                )
            return model
        known = self.settings() | self.true_values
        values: dict[str, Any] = {
            str(name): self._number(name, known.get(name, 0.0)) for name in TRUE_NUMBERS
        }
        for flag in TRUE_FLAGS:
            if self.true_values.get(flag) is not None:
                values[flag] = bool(self._number(flag, known[flag]))
        return Model(**values)

    def assumption_warning(self, targets: Collection[Target]) -> str | None:
        stated = self.settings() | self.true_values
        used = [name for name in TRUE_NUMBERS if name.measures_memory or name in targets]
        assumed = [name for name in used if name not in stated]
        if self.truth_hook is not None or not assumed:
            return None
        options = ", ".join(f"{name}=0" for name in assumed)
        fix = f"if that is right, write @plugin.dgp({options}), and otherwise give the value there"
        if self.arguments:
            fix += f", or a function of the settings: {assumed[0]}=lambda {self.arguments[0]}: ..."
        return (
            f"the dgp {self.kind} does not state its true {' or '.join(assumed)}, so results are "
            f"judged against {' and '.join(f'{name} = 0' for name in assumed)}; {fix}"
        )

    def _number(self, name: str, given: object) -> float:
        if given is None:
            return math.nan
        value = self._ask(given) if isinstance(given, Hook) else given
        if not isinstance(value, Real | np.bool_):
            raise InputError(
                f"the true {name} of the dgp {self.kind} is {value!r:.60}; "
                f"give a number, or a function that returns one, in @plugin.dgp({name}=...)"
            )
        return float(value)
