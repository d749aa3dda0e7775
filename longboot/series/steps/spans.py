"""Keeping the rows from one time to another."""

import re
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from longboot.errors import InputError
from longboot.numerics import Ints
from longboot.series.observations import Observations
from longboot.series.options import Options
from longboot.series.times.timeline import Timeline

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I)
_YEAR = re.compile(r"-?\d{1,7}")
_QUARTER = re.compile(r"(\d{1,4})[-: ]?Q([1-4])", re.I)
_COMPACT = re.compile(r"([12]\d{3})(\d\d)(\d\d)?()")
_DATE = re.compile(
    r"(\d{3,4})[-/M](\d\d?)(?:[-/](\d\d?)(?:[T ](\d\d?(?::\d\d(?::\d\d(?:\.\d{1,6})?)?)?))?)?", re.I
)


def rows_in_span(given: Observations, options: Options) -> tuple[Ints, list[str]]:
    """Return the positions of the rows that `from_` and `to` take in, and a note if either is set.

    Each is inclusive at its own precision, so a span to 1989 takes in December.
    """
    bounds = {"from_": options.from_, "to": options.to}
    asked = {name: text.strip() for name, text in bounds.items() if text is not None}
    if not asked:
        return np.arange(given.values.size), []
    names = " and ".join(f"`{name}=`" for name in asked)
    if (timeline := given.timeline) is None:
        raise InputError(
            f"{given.source} has no times; name their column with `time=`, or remove {names}"
        )
    inside = np.logical_and.reduce([_within(timeline, *bound) for bound in asked.items()])
    span = " ".join(f"{name.rstrip('_')} {text}" for name, text in asked.items())
    has_value = ~np.isnan(given.values)
    if has_value.any() and not (inside & has_value).any():
        known = np.flatnonzero(has_value)
        first, last = known[np.argsort(timeline.ticks[known])[[0, -1]]]
        raise InputError(
            f"{given.source} has no values {span}, as they run from {timeline.write(first)} to "
            f"{timeline.write(last)}; change {names}"
        )
    return np.flatnonzero(inside), [f"kept {inside.sum():,} of {inside.size:,} rows, {span}"]


def _within(timeline: Timeline, name: str, text: str) -> NDArray[np.bool_]:
    """Return which rows lie on the inner side of one bound."""
    dates = timeline.dates
    if dates is not None and (period := _read_period(text)):
        start, stop = period
        dates = dates.astype(start.dtype)  # The bound's own unit cannot overflow.
        return dates >= start if name == "from_" else dates < stop
    if timeline.stamps is None and _NUMBER.fullmatch(text):
        slack = 1e-6 * timeline.calendar.size
        times, bound = timeline.times, float(text)
        return times >= bound - slack if name == "from_" else times <= bound + slack
    forms = "a number" if dates is None else "1989, 1989Q2, 1989-06, 1989-06-30 or 1989-06-30T09:00"
    raise InputError(
        f"`{name}=` is {text[:40]!r}, which is not a time like {timeline.write(0)}; "
        f"write it as {forms}"
    )


def _read_period(text: str) -> tuple[np.datetime64, np.datetime64] | None:
    """Return the start of the period that some text names, and the start of the next."""
    if quarter := _QUARTER.fullmatch(text):
        start = np.datetime64(12 * (int(quarter[1]) - 1970) + 3 * (int(quarter[2]) - 1), "M")
        return start, start + np.timedelta64(3, "M")
    if parts := _COMPACT.fullmatch(text) or _DATE.fullmatch(text):
        year, month, day, clock = parts.groups()
        iso = f"{year:0>4}-{month:0>2}" + (f"-{day:0>2}" if day else "")
        if clock:
            hour, colon, rest = clock.partition(":")
            iso += f"T{hour:0>2}{colon}{rest}"
        with suppress(ValueError):
            start = np.datetime64(iso)
            return start, (start.astype(np.int64) + 1).astype(start.dtype)
    elif _YEAR.fullmatch(text):
        return np.datetime64(int(text) - 1970, "Y"), np.datetime64(int(text) - 1969, "Y")
    return None
