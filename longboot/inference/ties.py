"""When a resampled estimate counts as equal to another value.

Ties are common for counts, for an estimate at a bound of its search, and for an autoregression of
order 0. Resamples are in single precision, so values that should be equal seldom are.
"""

import math

import numpy as np

from longboot.inference.base import Evidence
from longboot.numerics import Floats

_SINGLE = 8 * float(np.finfo(np.float32).eps)
_DOUBLE = 4 * float(np.finfo(np.float64).eps)
_LEAST = float(np.finfo(np.float64).tiny)


def tie_tolerance(evidence: Evidence, observed: Floats | float = 0.0) -> Floats:
    """Return how near to `observed` a bootstrap error must be to tie with it.

    A bootstrap error is resampled estimate - reference value. The tolerance allows for the
    rounding of a sum of n terms in single precision, as a share of a typical error: 13 parts in a
    million at n = 200. It also allows for the rounding of the estimate's level in double precision.
    So it follows the units of the series, and is negligible beside errors that are continuous.

    Parameters
    ----------
    evidence : Evidence
        The estimates and their resamples.
    observed : ndarray of shape (count,) or float, default 0
        What each series' errors are compared with.

    Returns
    -------
    ndarray of shape (count,)
        The tolerance for each series, which is above zero.
    """
    typical = evidence.typical_error
    of_sums = _SINGLE * math.sqrt(evidence.sample.n) * np.maximum(typical, np.abs(observed))
    # Where most resamples agree, as the medians of counts do, a typical error is mere rounding.
    of_values = _rounding_of_values(evidence)
    single = np.where(typical > of_values, of_sums, np.maximum(of_sums, of_values))
    return single + _DOUBLE * (np.abs(evidence.estimate) + np.abs(evidence.reference)) + _LEAST


def bootstrap_errors(evidence: Evidence) -> Floats:
    """Return resampled estimate - reference value, with exactly 0 where the two tie."""
    errors = evidence.resampled - evidence.reference[:, None]
    return np.where(np.abs(errors) <= tie_tolerance(evidence)[:, None], 0.0, errors)


def _rounding_of_values(evidence: Evidence) -> Floats:
    """Return how far the target moves if a resample's values all move by their rounding."""
    shift = _SINGLE * np.abs(evidence.sample.centred).mean(axis=1)
    return shift * evidence.estimator.target.rescaled(np.zeros(1), shift=1.0, scale=1.0)
