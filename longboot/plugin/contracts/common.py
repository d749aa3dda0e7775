"""The series that components are checked on, and the way that a check fails."""

from collections.abc import Callable
from typing import Any

import numpy as np

from longboot.dgps.arfima import Arfima
from longboot.numerics import Floats
from longboot.numerics.draws import generator
from longboot.sample import Observed, Sample

N = 150
"""Components are checked at this sample size."""
COUNT = 5
"""The number of series in a batch."""
SHIFT, SCALE = 1e4, 1e-6
"""A change of units turns x into (x + SHIFT) SCALE."""
PROCESS = Arfima.model_construct(d=0.2, ar=(0.3,))

Check = Callable[[Any], None]


def some_series(count: int = COUNT, seed: int = 0) -> Floats:
    """Draw series of length `N` from `PROCESS`, one in each row."""
    return PROCESS.draw(N, count, generator(seed))


def sample_of(values: Floats | None = None) -> Sample:
    """Return a new sample of these series, or by default of `some_series`."""
    return Observed(some_series() if values is None else values, PROCESS.truth())


def require(condition: object, rule: str) -> None:
    """Raise `AssertionError` with the rule, unless the condition holds."""
    if not condition:
        raise AssertionError(rule)


def require_seeded(draw: Callable[[int], Floats]) -> None:
    """Require that what is drawn depends on the seed, and on nothing else."""
    require(
        np.array_equal(draw(1), draw(1)),
        "all its randomness must come from the generator it is given",
    )
    require(not np.array_equal(draw(1), draw(2)), "another generator must give other draws")


def describe_failure(error: Exception) -> str:
    """Return the rule that a check found broken, or else the error that the component raised."""
    return str(error) if isinstance(error, AssertionError) else repr(error)
