"""The step of a series, and arithmetic in such steps."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from longboot.numerics import Floats, Ints
from longboot.series.base import UNKNOWN_STEP
from longboot.series.dates import Dates

DAY = 86_400_000
"""In milliseconds."""
MONTHS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}
BUSINESS_DAY = "business day"

_UNITS = {7 * DAY: "week", DAY: "day", 3_600_000: "hour", 60_000: "minute", 1000: "second"}
_FOUR_WEEKS, _TWELVE_WEEKS = 20, 60
"""In rows."""
_FEWEST_WORKED = 4
_RARE_SESSIONS = 0.1
"""A day of the week is not worked if it has under this share of the rows of the busiest one."""


@dataclass(frozen=True)
class Calendar:
    """The usual distance from one time to the next.

    Attributes
    ----------
    step : str
        Its name, such as "month".
    size : float
        Its length, in `unit`.
    unit : {"month", "working day", "millisecond", "number"}
        A "number" is the unit of an index or of decimal years.
    week : str
        Which days are worked, from Monday, such as "1111100".
    """

    step: str
    size: float
    unit: Literal["month", "working day", "millisecond", "number"]
    week: str = "1111111"

    @classmethod
    def of_months(cls, months: float) -> "Calendar":
        """Return the calendar whose step is a whole number of months."""
        return cls(MONTHS.get(int(months), f"{months:g}-month period"), months, "month")

    @classmethod
    def of_milliseconds(cls, size: float) -> "Calendar":
        """Return the calendar whose step has a fixed length."""
        if size != round(size):
            return cls(UNKNOWN_STEP, size, "millisecond")
        unit = next((unit for unit in _UNITS if size % unit == 0), 1000)
        step = _UNITS[unit] if size == unit else f"{size / unit:g}-{_UNITS[unit]} period"
        return cls(step, size, "millisecond")

    @property
    def days(self) -> float:
        """The step of a calendar of dates in days, taking a month as a twelfth of a year."""
        return self.size * {"month": 365.25 / 12, "millisecond": 1 / DAY}.get(self.unit, 1)

    def advance(self, dates: Dates, steps: Ints) -> Dates:
        """Return the dates that lie some steps later. A month is dated by its first day."""
        if self.unit == "month":
            later = dates.astype("M8[M]") + (steps * int(self.size)).astype("m8[M]")
        elif self.unit == "working day":
            later = np.busday_offset(dates.astype("M8[D]"), steps, "backward", self.week)
        else:
            is_whole = self.size == round(self.size)
            unit, ticks = ("m8[ms]", 1) if is_whole else ("m8[ns]", 1e6)
            later = dates + np.rint(steps * self.size * ticks).astype(unit)
        return later.astype(dates.dtype)

    def steps_between(self, start: Dates, stop: Dates) -> Floats:
        """Return how many steps lead from each date to a later one, with any fraction."""
        if self.unit == "working day":
            days = np.busday_count(start.astype("M8[D]"), stop.astype("M8[D]"), self.week)
            return days.astype(np.float64)
        if self.unit == "month":
            return (stop.astype("M8[M]") - start.astype("M8[M]")).astype(np.int64) / self.size
        return (stop - start) / np.timedelta64(1, "ms") / self.size


def working_week(days: Dates) -> str | None:
    """Return which days of the week, from Monday, are worked, or None if there is no weekend.

    A weekend other than Saturday and Sunday is believed only after four weeks or so. A market may
    hold a rare session on its weekend. If it moved its weekend, only the days that it always kept
    count as worked, and sessions on the others are extra.
    """
    weekdays = (np.sort(days.astype(np.int64)) + 3) % 7  # Day 0 was a Thursday.
    counts = np.bincount(weekdays, minlength=7)
    worked = counts > _RARE_SESSIONS * counts.max()
    if not worked[5:].any():
        return "1111100"
    if worked.sum() not in (5, 6) or days.size < _FOUR_WEEKS:
        return None
    for day in np.flatnonzero(worked):
        rows_apart = np.diff(np.flatnonzero(weekdays == day), prepend=0, append=days.size)
        worked[day] = rows_apart.max() < _TWELVE_WEEKS
    return "".join(map(str, worked.astype(int))) if worked.sum() >= _FEWEST_WORKED else None
