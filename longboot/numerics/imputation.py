"""Completing a series many times, with draws of its missing values given the others.

The series is a level, a line and any steady cycles, plus Gaussian noise with a fractional spectrum.
A Gibbs sampler draws in turn the spectrum, the coefficients of the line and the cycles, and the
missing values. So the completed series differ by what is unknown of the model too.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.conditional import Gaps, to_cosines
from longboot.numerics.cycles import sinusoids, steady_cycles
from longboot.numerics.spectrum_draws import SpectrumSampler

_SWEEPS_PER_SHARE = 10
"""Sweeps forget more slowly as more is missing: there is one between draws for each tenth."""
_LEAST_BURN_IN = 4
"""The sampler discards half as many draws as it keeps, and at least this many."""
_LINE_SIZE = 10
"""The line is scaled to this many standard errors, so that it is solved for accurately enough."""
_RIDGE = 1e-10
"""This share of their diagonal is added to the normal equations, in case terms are collinear."""


def complete(values: Floats, count: int, rng: np.random.Generator) -> Floats:
    """Return `count` rows, each the series with a draw in place of every NaN.

    The first and the last value must be present, and the series must not be constant.
    """
    missing = np.isnan(values)
    level, unit = np.nanmean(values), np.nanstd(values)
    apart = int(np.ceil(_SWEEPS_PER_SHARE * missing.mean()))
    burn_in = apart * max(_LEAST_BURN_IN, count // 2)
    draws = islice(_sweeps((values - level) / unit, rng), burn_in, None, apart)
    completed = np.tile(values, (count, 1))
    for row, draw in zip(completed, draws, strict=False):
        row[missing] = level + unit * draw[: values.size][missing]
    return completed


def joint_step(
    gaps: Gaps, noise: Floats, line: Floats, precisions: Floats, normals: Floats
) -> tuple[Floats, float]:
    """Return what to add to the missing values and to the slope, to draw them together.

    Drawn in turn, they would hold each other in place when the noise is antipersistent. The slope
    has a flat prior.

    Parameters
    ----------
    gaps : Gaps
        The places of the missing values.
    noise, line : ndarray of shape (n,)
        The cosine transforms of the series less its present fit, and of a line of unit slope.
    precisions : ndarray of shape (n,)
        One over the variance of each transform of the noise.
    normals : ndarray of shape (n + 1,)
        Independent standard normal numbers. Zeros give the conditional means.
    """
    scale = _LINE_SIZE / np.sqrt(precisions @ line**2)
    forces = [np.sqrt(precisions) * normals[1:] - precisions * noise, scale * precisions * line]
    step, pull = gaps.steps(np.array(forces), precisions)
    pull /= scale  # This is how the missing values' mean moves with the slope.
    seen_line = line - gaps.transforms(pull)
    information = precisions @ seen_line**2
    score = (precisions * seen_line) @ (noise + gaps.transforms(step))
    tilt = float(score / information + normals[0] / np.sqrt(information))
    return step + tilt * pull, tilt


def _sweeps(values: Floats, rng: np.random.Generator) -> Iterator[Floats]:
    """Yield the series after each sweep, lengthened by missing values to a size that suits FFTs."""
    from scipy.fft import next_fast_len

    n = next_fast_len(values.size, real=True)
    missing = np.append(np.isnan(values), np.ones(n - values.size, bool))
    seen = np.flatnonzero(~missing)
    terms = _regressors(n, steady_cycles(seen.astype(float), values[seen]))
    x, coefficients = _starting_point(terms, ~missing, values[seen])
    for term in terms:  # They are transformed in place, as a long series' take much memory.
        term[:] = to_cosines(term)

    gaps, spectra = Gaps(missing), SpectrumSampler(n)
    while True:
        noise = to_cosines(x) - coefficients @ terms
        precisions = spectra.precisions(noise, rng)
        change = _step_of_coefficients(terms, noise, precisions, rng)
        coefficients, noise = coefficients + change, noise - change @ terms
        step, tilt = joint_step(gaps, noise, terms[0], precisions, rng.standard_normal(n + 1))
        x[gaps.places] += step
        coefficients[0] += tilt
        yield x


def _regressors(n: int, frequencies: list[float]) -> Floats:
    """Return rows that hold a line, and the cosine and the sine of each frequency."""
    terms = np.empty((1 + 2 * len(frequencies), n))
    terms[0] = np.linspace(-1, 1, n)
    for row, frequency in enumerate(frequencies):
        terms[1 + 2 * row : 3 + 2 * row] = sinusoids(np.arange(float(n)), frequency)
    return terms


def _starting_point(
    terms: Floats, is_seen: np.typing.NDArray[np.bool_], observed: Floats
) -> tuple[Floats, Floats]:
    """Return a first completion, with straight lines in the noise, and the terms' coefficients.

    The sampler leaves a start that is too smooth much sooner than one that is too rough.
    """
    seen, centred = np.flatnonzero(is_seen), np.zeros(is_seen.size)
    centred[seen] = observed - observed.mean()
    gram = np.array([terms @ (term * is_seen) for term in terms])
    coefficients = np.linalg.lstsq(gram, terms @ centred, rcond=1e-3)[0]
    fitted = coefficients @ terms
    noise = np.interp(np.arange(is_seen.size), seen, observed - fitted[seen])
    return fitted + noise, coefficients


def _step_of_coefficients(
    terms: Floats, noise: Floats, precisions: Floats, rng: np.random.Generator
) -> Floats:
    """Return what to add to the coefficients, to make them a draw under a flat prior."""
    gram = np.array([terms @ (term * precisions) for term in terms])
    gram += _RIDGE * np.diag(gram.diagonal())
    force = np.linalg.cholesky(gram) @ rng.standard_normal(len(terms))
    return np.linalg.solve(gram, terms @ (precisions * noise) + force)
