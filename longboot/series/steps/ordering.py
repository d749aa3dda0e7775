"""Putting observations in the order of time, and on their calendar."""

from dataclasses import replace

import numpy as np

from longboot.errors import InputError, plural
from longboot.numerics import Ints
from longboot.series.observations import Observations
from longboot.series.options import GapError
from longboot.series.steps.stretch import Stretch
from longboot.series.times.calendars import BUSINESS_DAY, working_week
from longboot.series.times.holidays import find_holidays
from longboot.series.times.timeline import Timeline, business_timeline

UNEVEN = "the times are unevenly spaced, but the rows are treated as evenly spaced"

_REGULAR_SHARE = 0.6
"""A calendar is regular if this share of its steps have the usual length."""
_WEEKENDS = 3
"""How many marked weekends it takes to show that they are not chance gaps in a daily record."""


def in_order(given: Observations, rows: Ints, may_sort: bool) -> Stretch:
    """Return some rows oldest first, from the first value to the last, and without holidays.

    Rows that run newest first are reversed. The calendar is the one that these rows show.

    Raises
    ------
    InputError
        If there is no value, if a time is repeated or, unless `may_sort`, if one is out of order.
    """
    if np.isnan(given.values[rows]).all():
        raise given.labels.error(0, "every value is missing; give a series")
    if given.timeline is None:
        return Stretch(given, given.values[rows], rows, None).without_missing_ends()

    ticks = given.timeline.ticks[rows]
    ordered = rows[np.argsort(ticks, kind="stable")]
    timeline = given.timeline.reread(ordered)
    for place in np.flatnonzero(timeline.moves == 0)[:1].tolist():
        row = int(ordered[place : place + 2].max())
        problem = "repeats the time of an earlier row; keep one row for each time"
        raise given.labels.error(row, f"{given.labels.quote(row)} {problem}")

    stretch = Stretch(given, given.values[ordered], ordered, timeline)
    directions = np.sign(np.diff(ticks))
    newest_first = directions.sum() < 0
    if (against := np.flatnonzero(directions == (1 if newest_first else -1))).size:
        if not may_sort:
            raise _disorder(given, *rows[against[0] : against[0] + 2].tolist())
        stretch = stretch.noting("out of order, so sorted by time")
    elif newest_first:
        stretch = stretch.noting("newest first, so reversed")
    stretch = _without_weekends(stretch.without_missing_ends())
    if stretch.timeline is None or stretch.timeline.even_share < _REGULAR_SHARE:
        return stretch
    return _without_holidays(replace(stretch, is_regular=True), stretch.timeline)


def _disorder(given: Observations, earlier: int, row: int) -> InputError:
    error = given.labels.error(
        row,
        f"{given.labels.quote(row)} after {given.labels.quote(earlier)} is out of order; "
        'sort the rows by time, or pass `gaps="close"` to have them sorted',
    )
    return GapError(str(error), 0, "close")


def _without_weekends(stretch: Stretch) -> Stretch:
    """Leave out the rows of a daily series that only mark its weekends as having no value."""
    timeline, is_marked = stretch.timeline, np.isnan(stretch.values)
    if timeline is None or timeline.stamps is None or timeline.step not in ("day", BUSINESS_DAY):
        return stretch
    days = timeline.stamps.astype("datetime64[D]")
    if not is_marked.any() or not (week := working_week(days[~is_marked])):
        return stretch
    is_weekend = is_marked & ~np.is_busday(days, week)
    if (count := int(is_weekend.sum())) < _WEEKENDS * week.count("0") and timeline.step == "day":
        return stretch
    kept = np.flatnonzero(~is_weekend)
    stretch = replace(stretch.take(kept), timeline=business_timeline(timeline.stamps[kept], week))
    notes = [f"{plural(count, 'weekend row')} without a value left out"] if count else []
    return stretch.noting(*notes)


def _without_holidays(stretch: Stretch, timeline: Timeline) -> Stretch:
    """Make neighbours of the days on either side of a holiday, whether it is absent or marked."""
    if timeline.step != BUSINESS_DAY or timeline.stamps is None:
        return stretch
    present = stretch.present
    absent = timeline.take(present).moves - 1
    holidays = find_holidays(timeline.stamps[present], absent)
    if not holidays.any():
        return stretch
    has_value = ~np.isnan(stretch.values)
    before_holiday = np.append(holidays, False)[np.cumsum(has_value) - 1]
    kept = np.flatnonzero(has_value | ~before_holiday)
    timeline = timeline.take(kept)
    moves = np.where(before_holiday[kept[:-1]], 1.0, timeline.moves)
    marked = stretch.values.size - kept.size
    days = int(absent[holidays].sum())
    counted = (
        f"{plural(days, 'weekday')} without a value" if marked else plural(days, "absent weekday")
    )
    stretch = replace(stretch.take(kept), timeline=replace(timeline, moves=moves))
    return stretch.noting(f"{counted} taken for holidays")
