from abc import abstractmethod
from typing import ClassVar

import numpy as np

from longboot.components.base import Component
from longboot.numerics import Floats
from longboot.numerics.models import Model


class Dgp(Component):
    """Draws many series at once, and knows its true values."""

    slot: ClassVar[str] = "dgp"

    @abstractmethod
    def draw(self, n: int, count: int, rng: np.random.Generator) -> Floats:
        """`count` independent series of length n, one a row."""

    @abstractmethod
    def truth(self) -> Model:
        """What estimates are judged against."""
