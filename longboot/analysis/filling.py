"""Completing a series that has missing values, and saying what that does to the answer."""

from collections.abc import Iterator, Sequence

import numpy as np

from longboot.analysis.results import InferenceResult
from longboot.errors import InputError
from longboot.numerics import Floats
from longboot.numerics.conditional import NotConvergedError
from longboot.numerics.imputation import complete
from longboot.sample import Replications, Sample
from longboot.study.design import stream

_MOST_DRAWS, _FEWEST_DRAWS, _VALUES_IN_ALL = 20, 5, 2_000_000
"""A series gets as many completions as hold that many values, within those limits."""
_FEWEST_OBSERVED = 16
_MEASURED_SHARE, _MEASURED_LENGTH = 0.2, 100
"""The greatest share of missing values, and the shortest series, for which filling is measured."""
_MOST_HIDDEN = 0.5
"""An estimate of d comes with a warning if the draws cause more than this share of its variance."""
_OTHER_WAYS = 'pass `gaps="longest"` or `gaps="close"`'


def completions_of(values: Floats, seed: int) -> Sample:
    """Return a sample with a row for each draw of the NaNs, or the series alone if it has none."""
    seen = np.flatnonzero(~np.isnan(values))
    if seen.size == values.size:
        return Replications(values)
    if seen.size < _FEWEST_OBSERVED:
        raise InputError(
            f"the series has {seen.size} observed values, and filling its gaps needs at least "
            f"{_FEWEST_OBSERVED}; {_OTHER_WAYS}"
        )
    observed = values[seen]
    line = np.interp(seen, seen[[0, -1]], observed[[0, -1]])
    if np.abs(observed - line).max() <= 1e-14 * np.abs(observed).max():
        raise InputError(
            "the observed values lie on a straight line, so there is no noise from which to draw "
            "the missing ones; check that this is the right column"
        )
    count = min(_MOST_DRAWS, max(_FEWEST_DRAWS, _VALUES_IN_ALL // values.size))
    try:
        return Replications(complete(values, count, stream(seed, "missing values")))
    except NotConvergedError:
        raise InputError(
            "the missing values cannot be drawn, as the series has almost no power at some "
            "frequencies, like one that was smoothed or differenced too often; give the series as "
            f"it was before that, or {_OTHER_WAYS}"
        ) from None


def typical_completion(
    completions: Sample, by_method: Sequence[Sequence[InferenceResult]]
) -> Sample:
    """Return the completion whose estimates lie nearest to their means over all completions."""
    estimates = np.array([[draw.estimate for draw in draws] for draws in by_method])
    with np.errstate(all="ignore"):
        deviations = estimates - estimates.mean(axis=1, keepdims=True)
        distances = np.nansum((deviations / deviations.std(axis=1, keepdims=True)) ** 2, axis=0)
    return Replications(completions.values[distances.argmin()])


def filling_note(values: Floats, draws: int) -> str:
    """Say how many values were drawn, and how often."""
    missing = int(np.isnan(values).sum())
    subject = "the missing value was" if missing == 1 else f"the {missing:,} missing values were"
    return (
        f"{subject} drawn {draws} times given the others, and the intervals and tests allow for "
        "the spread between the draws"
    )


def filling_warnings(
    values: Floats, by_method: Sequence[Sequence[InferenceResult]], is_calibrated: bool
) -> Iterator[str]:
    """Yield the warnings about filling, given each method's result on each completion."""
    if (share := float(np.isnan(values).mean())) > _MEASURED_SHARE:
        yield (
            f"{share:.1%} of the values are missing, and filling is known to be sound only up to "
            f"{_MEASURED_SHARE:.0%}: the answer leans on the model that drew them. Compare it with "
            "the answer for the longest stretch without a gap"
        )
    if values.size < _MEASURED_LENGTH:
        yield (
            f"filling is known to be sound only in series of at least {_MEASURED_LENGTH} values, "
            f"and this one has {values.size}: the draws may vary too little"
        )
    if any(map(_is_mostly_hidden, by_method)):
        yield (
            "the estimate of d varies more between the draws of the missing values than it would "
            "between complete series, as when scattered gaps hide weak slow movements. It can then "
            "be off by 0.1 or more on average, and its interval can cover too seldom"
        )
    if is_calibrated:
        yield (
            "the calibration does not try the filling: its model is fitted to one filled series, "
            "and the series that it simulates have no gaps. Its coverages and widths are those of "
            "a complete series, whose intervals are narrower than these"
        )


def _is_mostly_hidden(draws: Sequence[InferenceResult]) -> bool:
    """Tell whether these are estimates of d whose variance comes mostly from the missing values."""
    if draws[0].method.statistic or not draws[0].method.estimator.target.measures_memory:
        return False
    between = np.var([draw.estimate for draw in draws], ddof=1)
    within = np.mean([draw.uncertainty**2 for draw in draws if "se" in draw.numbers] or np.inf)
    return bool(between > _MOST_HIDDEN * (between + within))
