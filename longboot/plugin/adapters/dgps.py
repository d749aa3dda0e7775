"""A function that draws a series as a DGP."""

from typing import ClassVar

import numpy as np

from longboot.dgps import Dgp
from longboot.numerics import Floats
from longboot.numerics.models import Model
from longboot.plugin.adapters.base import FunctionComponent


class FunctionDgp(FunctionComponent, Dgp):
    """A DGP made by `longboot.plugin.dgp`."""

    true_values: ClassVar[dict[str, float]]

    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        if self.batched:
            return self._call((count, n), n, count, rng)
        return np.array([self._call((n,), n, rng) for _ in range(count)])

    def truth(self) -> Model:
        known = self.settings() | self.true_values
        return Model(**{name: known.get(name, 0.0) for name in ("d", "mean", "slope")})
