"""The exact Gaussian likelihood of a stationary ARFIMA model."""

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.numerics.arfima_acvf import arfima_acvf, yule_walker_inverse
from longboot.numerics.durbin_levinson import likelihood_terms
from longboot.numerics.jit import kernel


def likelihood(x: Floats, rows: Ints, d: Floats, ar: Floats, ma: Floats) -> tuple[Floats, Floats]:
    """Evaluate candidate models on the series in `x`, whose mean is taken to be zero.

    With `x` given, this is an `arfima_fit.Likelihood`, which describes the rest.
    """
    return _likelihood(x, rows, d, ar, ma, yule_walker_inverse(ar))


@kernel
def _likelihood(
    x: Floats, rows: Ints, d: Floats, ar: Floats, ma: Floats, inverses: Floats
) -> tuple[Floats, Floats]:
    variance, log_determinant = np.empty(d.shape), np.empty(d.shape)
    for i in range(rows.size):
        for k in range(d.shape[1]):
            acvf = arfima_acvf(d[i, k], ar[i, k], ma[i, k], inverses[i, k], x.shape[1])
            variance[i, k], log_determinant[i, k] = likelihood_terms(x[rows[i]], acvf)
    return variance, log_determinant
