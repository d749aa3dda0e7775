"""A design makes series, a method makes records from them, and both are named by their content.

Series r depends on the seed, the design and r. A bootstrap's draws depend on those and on its own
settings. Nothing else, not even the other cells, has any say.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component, digest
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.numerics import Floats
from longboot.numerics.draws import generator

_ID_LENGTH = 16


def stream(*names: object) -> np.random.Generator:
    """The random stream that these names stand for."""
    return generator(int(digest(*names), 16))


@dataclass(frozen=True)
class Design:
    dgp: Dgp
    n: int
    seed: int

    @cached_property
    def id(self) -> str:
        return digest(self.seed, self.n, self.dgp.fingerprint)[:_ID_LENGTH]

    @property
    def block_size(self) -> int:
        """Series are drawn and estimated in whole blocks, so no rounding depends on where a job starts."""
        return max(1, min(64, 2**17 // self.n))

    def draw_block(self, block: int) -> Floats:
        """The series from block * block_size on."""
        rng = stream(self.seed, self.n, self.dgp.identity, block)
        return self.dgp.checked(self.dgp.draw(self.n, self.block_size, rng), (self.block_size, self.n))

    def first_series(self, count: int) -> Floats:
        return np.vstack([self.draw_block(block) for block in range(-(-count // self.block_size))])[:count]

    def bootstrap_stream(self, replication: int, bootstrap: Bootstrap | None) -> np.random.Generator:
        return stream(self.seed, self.n, self.dgp.identity, replication, bootstrap and bootstrap.identity)


@dataclass(frozen=True)
class Method:
    """An estimator alone, or with an inference, or with a bootstrap and an inference."""

    estimator: Estimator
    inference: Inference | None = None
    bootstrap: Bootstrap | None = None
    resamples: int = 0

    @cached_property
    def id(self) -> str:
        return digest(self.resamples, *(part.fingerprint for part in self._slots.values()))[:_ID_LENGTH]

    @property
    def reports(self) -> tuple[str, ...]:
        if self.inference is not None:
            return self.inference.reports
        may_be_unbounded = self.estimator.target == "slope" and self.estimator.has_standard_error()
        return ("bias", "sd", "rmse", "unbounded") if may_be_unbounded else ("bias", "sd", "rmse")

    def labels(self) -> dict[str, str]:
        labels = {"resamples": str(self.resamples)} if self.bootstrap else {}
        for slot, component in self._slots.items():
            labels |= component.labels(slot)
        return labels

    def parts(self) -> list[Component]:
        return [part for component in self._slots.values() for part in component.parts()]

    def fault(self) -> tuple[str, str] | None:
        """If its components do not go together: the slot to change, and why."""
        if self.bootstrap and (reason := self.bootstrap.cannot_serve(self.estimator)):
            return "bootstrap", reason
        if self.inference and (reason := self.inference.cannot_serve(self.estimator, self.bootstrap)):
            return "inference", reason
        if self.inference and self.bootstrap and self.resamples < 2 and not self.inference.fixed_resamples:
            return "resamples", f"{self.inference.kind} needs at least 2 resamples; use 999, or a warp_ inference"
        return None

    @property
    def _slots(self) -> dict[str, Component]:
        slots = {"estimator": self.estimator, "bootstrap": self.bootstrap, "inference": self.inference}
        return {slot: component for slot, component in slots.items() if component is not None}

    def __str__(self) -> str:
        return " + ".join(map(str, self._slots.values()))
