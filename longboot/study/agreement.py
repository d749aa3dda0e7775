"""Telling whether two computations of the same replications agree to rounding.

A series may have any location and scale, so no fixed tolerance serves. A difference is measured
against the field's spread over replications, which is also what decides if it can move a metric.
"""

import numpy as np

from longboot.inference import Record
from longboot.numerics import Floats
from longboot.study.records import TRUTH_FIELDS, Records

_OF_SPREAD = 1e-3
"""The share of a field's spread that single-precision resamples and optimisers may account for."""
_OF_VALUE = 1e-9
"""The share of a value that double precision may account for, however small the spread."""
_OF_LONE_VALUE = 1e-4
"""The share of a value that is allowed where there is no spread to go by."""
_TIE = 50
"""One of B resamples that falls on the other side of a tie moves a field by under 50/B spreads."""

ROWS_TO_EXCUSE_A_TIE = 3
"""A tie is rare, so it can explain one replication's difference if this many are compared."""


def find_difference(
    expected: Records, found: Records, resamples: int = 0, others: Records | None = None
) -> str | None:
    """Compare two computations of the same replications of one method.

    Parameters
    ----------
    expected, found : Records
        The records. Failures must be in the same rows, but their messages may differ.
    resamples : int
        The method's number of resamples. Shares and quantiles of resamples are discrete, so that
        rounding now and then moves one by a whole step. Such a step is excused in one replication,
        provided that `ROWS_TO_EXCUSE_A_TIE` or more are compared. With under 100 resamples it is
        not: ties are then very rare, and a step is as large as a real change.
    others : Records, optional
        More replications of the same cell, which show each field's spread. By default `expected`
        shows it, which takes a few replications.

    Returns
    -------
    str or None
        The first difference, as in 'upper is 0.52 against 0.48' with `found` first, or None if
        they agree to rounding.
    """
    if rows := sorted(expected.errors.keys() ^ found.errors.keys()):
        if rows[0] in found.errors:
            return f"a replication fails that did not ({found.errors[rows[0]]})"
        return f"a replication does not fail that did ({expected.errors[rows[0]]})"

    old, new = _with_width(expected.record), _with_width(found.record)
    typical = _with_width((others or expected).record)
    if len(found.errors) == found.count:  # Which fields a failure leaves blank is an accident.
        old, new = ({k: each[k] for k in TRUTH_FIELDS if k in each} for each in (old, new))
    for name in sorted(old.keys() | new.keys()):
        if name not in old or name not in new or old[name].shape != new[name].shape:
            return f"the field {name} is new, gone or of another length"

    unequal = [name for name in old if not np.array_equal(old[name], new[name], equal_nan=True)]
    excess = {name: _excess(name, old[name], new[name], typical) for name in unequal}
    if _is_one_tie(excess, found.count, resamples):
        return None
    for name, ratios in excess.items():
        if (ratios > 1).any():
            where = np.unravel_index(np.argmax(ratios > 1), ratios.shape)
            return f"{name} is {_contrast(new[name][where], old[name][where])}"
    return None


def _with_width(record: Record) -> Record:
    """Add an interval's width, whose change a large location would hide in the limits."""
    if not {"lower", "upper"} <= record.keys():
        return record
    with np.errstate(invalid="ignore"):
        return {"width": record["upper"] - record["lower"]} | record


def _excess(name: str, old: Floats, new: Floats, typical: Record) -> Floats:
    """Return each value's difference as a multiple of what rounding may account for."""
    old, new = old.astype(float), new.astype(float)
    centre, spread = _centre_and_spread(typical.get(name, old))
    with np.errstate(all="ignore"):
        if name == "truth":
            # It has no spread. The second term serves a true zero that was found numerically.
            spreads = [_centre_and_spread(values)[1] for values in typical.values()]
            least = min(filter(None, spreads), default=0.0)
            tolerance = _OF_VALUE * np.abs(old) + _OF_VALUE * _OF_SPREAD * least
        elif name == "width":
            tolerance = _OF_SPREAD * np.abs(old)
        elif spread:
            tolerance = _OF_SPREAD * (spread + np.abs(old - centre)) + _OF_VALUE * np.abs(old)
        else:
            tolerance = _OF_LONE_VALUE * np.abs(old)
        ratios = np.nan_to_num(np.abs(new - old) / tolerance, nan=np.inf, posinf=np.inf)
    return np.where((old == new) | (np.isnan(old) & np.isnan(new)), 0.0, ratios)


def _centre_and_spread(values: Floats) -> tuple[float, float]:
    """Return the median, and a standard deviation that a few wild values do not inflate."""
    finite = values[np.isfinite(values)].astype(float)
    if finite.size < 2:
        return 0.0, 0.0
    low, centre, high = np.quantile(finite, [0.16, 0.5, 0.84])
    return float(centre), float(high - low) / 2


def _is_one_tie(excess: dict[str, Floats], count: int, resamples: int) -> bool:
    """Tell whether one replication alone differs, and by no more than one resample can cause."""
    if resamples < 2 * _TIE or count < ROWS_TO_EXCUSE_A_TIE or not excess:
        return False
    worst = np.max([ratios.reshape(count, -1).max(axis=1) for ratios in excess.values()], axis=0)
    return bool((worst > 1).sum() == 1 and worst.max() * _OF_SPREAD <= _TIE / resamples)


def _contrast(new: float, old: float) -> str:
    """Write two numbers with enough digits to tell them apart."""
    digits = next((d for d in range(4, 17) if f"{new:.{d}g}" != f"{old:.{d}g}"), 17)
    return f"{new:.{digits}g} against {old:.{digits}g}"
