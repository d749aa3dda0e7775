"""The fluctuation function of detrended fluctuation analysis."""

import functools

import numpy as np

from longboot.numerics import Floats


def log_fluctuation(profile: Floats, size: int, order: int) -> Floats:
    """Return the log root mean squared residual of each row from a polynomial fitted in each box.

    The boxes hold `size` values each and do not overlap. What is left at the end is dropped.
    """
    count, n = profile.shape
    boxes = profile[:, : n - n % size].reshape(count, -1, size)
    basis = _polynomials(size, order)
    residuals = (boxes @ basis) @ basis.T
    residuals -= boxes
    return 0.5 * np.log(np.einsum("ibt,ibt->i", residuals, residuals) / (n - n % size))


@functools.lru_cache(maxsize=128)
def _polynomials(size: int, order: int) -> Floats:
    """Return orthonormal columns that span the polynomials of this order on a box."""
    return np.linalg.qr(np.vander(np.linspace(-1, 1, size), order + 1))[0]
