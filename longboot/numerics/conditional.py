"""Drawing some values of a Gaussian series given the others, without an n by n matrix.

The series' orthonormal cosine transforms (DCT-II) are taken to be independent, so its precision
matrix is Q = C' diag(precisions) C. That is exact for white noise and for a random walk, and close
for any smooth spectrum with d from -1/2 to 3/2. Unlike a Fourier basis, it does not join the end of
the series to its start. A precision of 0 for the first transform leaves the level free.
"""

from functools import cached_property

import numpy as np

from longboot.numerics import Floats, Ints

_MOST_SOLVED_DIRECTLY = 400
"""Up to this many missing values, a Cholesky factor is quicker than conjugate gradients."""
_RIDGE = 1e-13
"""This share of the diagonal keeps the factor from failing on rounding errors."""
_TOLERANCE = 0.05
"""The size of the error at which conjugate gradients stop, in standard deviations of one draw."""
_MOST_STEPS = 500


class NotConvergedError(ArithmeticError):
    """Conjugate gradients did not reach the draw within their limit of steps."""


def to_cosines(x: Floats) -> Floats:
    """Return the orthonormal cosine transforms of x, at the frequencies pi j / n from j = 0."""
    from scipy.fft import dct

    return np.asarray(dct(x, norm="ortho"))


def from_cosines(transforms: Floats) -> Floats:
    """Return the series that has these cosine transforms."""
    from scipy.fft import idct

    return np.asarray(idct(transforms, norm="ortho"))


class Gaps:
    """The places at which a series of length n is to be drawn.

    Parameters
    ----------
    missing : ndarray of bool, with shape (n,)
        True at each such place.
    """

    def __init__(self, missing: np.typing.NDArray[np.bool_]) -> None:
        self.n, self.places = missing.size, np.flatnonzero(missing)
        starts = np.flatnonzero(np.diff(self.places, prepend=-2) > 1)
        lengths = np.diff(starts, append=self.places.size)
        # For each length, a row for each run of that length holds its indices into `places`.
        self._runs: list[Ints] = [
            starts[lengths == length, None] + np.arange(length) for length in np.unique(lengths)
        ]

    def steps(self, forces: Floats, precisions: Floats) -> Floats:
        """Solve Q_mm step = (C' force)_m for each row of `forces`. Here m marks the gaps.

        Let r be the transforms of a series less its mean, with any values in its gaps. The force
        -precisions r gives the step that takes those values to their mean given the others. Adding
        sqrt(precisions) times standard normals to the force makes them a draw instead.

        Parameters
        ----------
        forces : ndarray of shape (count, n)
        precisions : ndarray of shape (n,)
            One over the variance of each transform.

        Returns
        -------
        ndarray of shape (count, number of missing places)

        Raises
        ------
        NotConvergedError
            If the equations are too badly conditioned.
        """
        sides = from_cosines(forces)[:, self.places]
        if self.places.size <= _MOST_SOLVED_DIRECTLY:
            return self._solve_directly(precisions, sides)
        return np.array([self._solve_iteratively(precisions, side) for side in sides])

    def transforms(self, step: Floats) -> Floats:
        """Return the cosine transforms of a series that is `step` in the gaps and 0 elsewhere."""
        series = np.zeros(self.n)
        series[self.places] = step
        return to_cosines(series)

    @cached_property
    def _lags(self) -> tuple[Ints, Ints]:
        """The distance between each pair of places: directly, and by way of the series' start."""
        return np.abs(self.places[:, None] - self.places), self.places[:, None] + self.places + 1

    def _solve_directly(self, precisions: Floats, sides: Floats) -> Floats:
        """Build Q_mm, as a Toeplitz matrix plus its reflection in the ends, and factor it."""
        from scipy.linalg import cho_factor, cho_solve

        by_lag = np.fft.irfft(np.append(precisions, 0.0))
        matrix = by_lag[self._lags[0]] + by_lag[self._lags[1]]
        matrix.flat[:: len(matrix) + 1] *= 1 + _RIDGE * len(matrix)
        factor = cho_factor(matrix.T, overwrite_a=True, check_finite=False)
        return np.asarray(cho_solve(factor, sides.T, check_finite=False).T)

    def _solve_iteratively(self, precisions: Floats, side: Floats) -> Floats:
        """Use conjugate gradients, in coordinates that make Q_mm nearly the identity.

        A run is pinned at both ends, so its sine transforms are nearly independent. Each is scaled
        by the mean precision in its band of frequencies, and so a long run takes few steps.
        """
        from scipy.fft import dst, idst
        from scipy.sparse.linalg import LinearOperator, cg

        scales = [_band_means(precisions, runs.shape[1]) ** -0.5 for runs in self._runs]

        def to_values(sines: Floats) -> Floats:
            values = np.empty(sines.size)
            for runs, scale in zip(self._runs, scales, strict=True):
                values[runs] = idst(scale * sines[runs], norm="ortho")
            return values

        def to_sines(values: Floats) -> Floats:
            sines = np.empty(values.size)
            for runs, scale in zip(self._runs, scales, strict=True):
                sines[runs] = scale * dst(values[runs], norm="ortho")
            return sines

        def product(sines: Floats) -> Floats:
            force = precisions * self.transforms(to_values(sines))
            return to_sines(from_cosines(force)[self.places])

        operator = LinearOperator((side.size, side.size), product, dtype=float)
        sines, failed = cg(operator, to_sines(side), atol=_TOLERANCE, maxiter=_MOST_STEPS)
        if failed:
            raise NotConvergedError
        return to_values(sines)


def _band_means(precisions: Floats, count: int) -> Floats:
    """Return the mean of the precisions after the first, in each of `count` equal bands."""
    edges = np.arange(count + 1) * (precisions.size - 1) // count
    return np.add.reduceat(precisions[1:], edges[:-1]) / np.diff(edges)
