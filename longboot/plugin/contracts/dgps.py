"""The contract of a DGP."""

import numpy as np

from longboot.dgps import Dgp
from longboot.numerics.draws import generator
from longboot.plugin.contracts.common import COUNT, N, require, require_seeded


def draws_independent_finite_rows(dgp: Dgp) -> None:
    """Check that a DGP draws the shape asked for, with finite values and no repeated series."""
    values = dgp.draw(N, COUNT, generator(1))
    require(
        np.shape(values) == (COUNT, N),
        f"it must draw {COUNT} rows of {N}, not {np.shape(values)}",
    )
    require(np.isfinite(values).all(), "its values must be finite")
    require(len(np.unique(values, axis=0)) == COUNT, "each series must be a fresh draw")


def series_follow_the_generator(dgp: Dgp) -> None:
    """Check that a DGP's series depend on the generator that it is given, and on no other."""
    require_seeded(lambda seed: dgp.draw(N, COUNT, generator(seed)))
