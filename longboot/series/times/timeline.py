"""The calendar of a series: its step, its direction, its holidays and its gaps."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from longboot.numerics import Floats, Ints
from longboot.series import dates
from longboot.series.base import UNKNOWN_STEP
from longboot.series.numbers import Column, is_number, read_numbers

YEAR = re.compile(r"years?|yr|jahr|ann[ée]e|a[ñn]n?o|jaar|år|rok", re.I)

_DAY = 86_400_000
_MONTHS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}
_UNITS = {7 * _DAY: "week", _DAY: "day", 3_600_000: "hour", 60_000: "minute", 1000: "second"}
_BUSINESS_DAY = "business day"
_REGULAR_SHARE = 0.6
"""A calendar is regular if this share of its steps have the usual length."""
_SHORT_HOLIDAY, _LONG_HOLIDAY = 4, 7
"""The most working days that any holiday may take, and that one may take if it recurs yearly."""
_HOLIDAY_SHARE = 0.1
"""The greatest share of working days that can be holidays."""


@dataclass(frozen=True)
class Timeline:
    """The times of two rows or more, in the order in which they were given.

    Attributes
    ----------
    times : ndarray
        Decimal years, or the values of an index.
    moves : ndarray
        The distance from each row to the next, in steps.
    step : str
        The name of the usual distance, such as "month".
    """

    times: Floats
    moves: Floats
    step: str

    @property
    def newest_first(self) -> bool:
        """Whether time mostly runs backwards."""
        return bool(np.sign(self.moves).sum() < 0)

    @property
    def forward(self) -> Floats:
        """The moves, with the sign that makes most of them positive."""
        return -self.moves if self.newest_first else self.moves

    @property
    def even_share(self) -> float:
        """The share of the moves that are one step forward."""
        return float(np.mean(self.forward == 1))

    @property
    def regular(self) -> bool:
        """Whether enough moves are one step for the others to count as gaps."""
        return self.even_share >= _REGULAR_SHARE

    @property
    def holidays(self) -> NDArray[np.bool_]:
        """Which moves pass over nothing but holidays.

        Only business days have holidays. They are short and few: a longer closure is one only if
        there is another in the same season of the year before or after, as at the lunar new year.
        """
        absent = self.forward - 1
        if self.step != _BUSINESS_DAY or not self.regular:
            return np.zeros(absent.size, dtype=bool)
        holidays = (absent > 0) & (absent <= _SHORT_HOLIDAY)
        closures = self.times[1:][(absent >= _SHORT_HOLIDAY - 1) & (absent <= _LONG_HOLIDAY)]
        for move in np.flatnonzero((absent > _SHORT_HOLIDAY) & (absent <= _LONG_HOLIDAY)):
            years_apart = np.abs(closures - self.times[move + 1])
            holidays[move] = np.any(np.abs(years_apart - 1) < 0.1)
        are_few = absent[holidays].sum() <= _SHORT_HOLIDAY + _HOLIDAY_SHARE * self.forward.sum()
        return holidays & are_few

    @property
    def gaps(self) -> NDArray[np.bool_]:
        """Which moves break a regular calendar. An irregular one has no gaps."""
        return (self.forward != 1) & ~self.holidays & self.regular

    def take(self, rows: Ints) -> "Timeline":
        """Return the timeline of the rows in another order."""
        positions = np.append(0, np.cumsum(self.moves))[rows]
        return replace(self, times=self.times[rows], moves=np.diff(positions).round(6))


def read_timeline(column: Column) -> Timeline:
    """Return the timeline of a file's column of dates, years or index numbers."""
    if _holds_dates(column):
        return _most_regular_reading(column)
    times = read_numbers(column)
    are_years = YEAR.search(column.name) or (times.min() >= 1500 and times.max() <= 2200)
    return numeric_timeline(times, bool(are_years))


def dated_timeline(stamps: dates.Dates) -> Timeline:
    """Return the timeline of dates in milliseconds, with the step that suits them."""
    times = decimal_years(stamps)
    ticks = stamps.astype(np.int64)
    moves, usual = np.diff(ticks).astype(np.float64), _usual_move(ticks)
    if usual >= 28 * _DAY and np.any(moves % usual):
        months = stamps.astype("datetime64[M]").astype(np.int64)
        usual = _usual_move(months)
        step = _MONTHS.get(int(usual), f"{usual:g}-month period")
        return Timeline(1970 + months / 12, np.diff(months) / usual, step)
    if usual == _DAY and np.any(np.abs(moves) > _DAY):
        days = stamps.astype("datetime64[D]")
        if week := _working_week(days):
            counts = np.busday_count(days.min(), days, weekmask=week)
            return Timeline(times, np.diff(counts).astype(np.float64), _BUSINESS_DAY)
    if usual == 7 * _DAY:  # A holiday moves a weekly closing price by a day or two.
        return Timeline(times, _snapped(moves / usual), _UNITS[7 * _DAY])
    unit = next((unit for unit in _UNITS if usual % unit == 0), 1000)
    step = _UNITS[unit] if usual == unit else f"{usual / unit:g}-{_UNITS[unit]} period"
    return Timeline(times, moves / usual, step)


def numeric_timeline(times: Floats, are_years: bool = False) -> Timeline:
    """Return the timeline of years or of an index.

    A step may be a little off, since fractions get rounded and months differ in length.
    """
    usual = _usual_move(times)
    near = [name for months, name in _MONTHS.items() if abs(12 * usual / months - 1) < 0.1]
    step = near[0] if are_years and near else UNKNOWN_STEP
    return Timeline(times, _snapped(np.diff(times) / usual), step)


def decimal_years(stamps: dates.Dates) -> Floats:
    """Return dates as years with a fraction, such as 2001.5 for early July."""
    years = stamps.astype("datetime64[Y]")
    start, end = years.astype(stamps.dtype), (years + np.timedelta64(1, "Y")).astype(stamps.dtype)
    return 1970 + years.astype(np.int64) + (stamps - start) / (end - start)


def _holds_dates(column: Column) -> bool:
    """Tell dates from numbers, which are dates only if nearly all look like 188001 or 1880.01."""
    sample = column.cells[:400]
    if sum(map(is_number, sample)) <= len(sample) / 2:
        return True
    form = re.compile(r"[12]\d{3}(\.(0[1-9]|1[0-2]?)|(0[1-9]|1[0-2])([0-3]\d)?)")
    return sum(bool(form.fullmatch(cell)) for cell in sample) > 0.9 * len(sample)


def _most_regular_reading(column: Column) -> Timeline:
    """Read 01/02/2000 as February among monthly rows, and as January among daily ones."""
    cells = [
        cell + "0" if len(cell) == 6 and cell.endswith(".1") else cell for cell in column.cells
    ]
    options = list(dates.readings(cells))
    valid = [dated_timeline(option) for option in options if not np.isnat(option).any()]
    if not valid:
        row = int(np.argmax(np.isnat(min(options, key=lambda option: np.isnat(option).sum()))))
        fix = "write it as 2001-12-31, or remove the row if it is not data"
        raise column.error(row, f"{column.quote(row)} is not a date; {fix}")
    best = max(
        valid, key=lambda each: (each.even_share == 1, np.all(each.forward > 0), each.even_share)
    )
    if best.even_share == 1 and any(
        each.even_share == 1 and each.step != best.step for each in valid
    ):
        raise column.error(
            1, f"{column.quote(1)} is ambiguous as to day and month; write dates as 2001-12-31"
        )
    return best


def _working_week(days: dates.Dates) -> list[bool] | None:
    """Return which days of the week, from Monday, are worked, or None if there is no weekend.

    A weekend other than Saturday and Sunday is believed only after four weeks or so.
    """
    seen = np.isin(np.arange(7), (days.astype(np.int64) + 3) % 7)  # Day 0 was a Thursday.
    if not seen[5:].any():
        return [True] * 5 + [False] * 2
    return seen.tolist() if seen.sum() in (5, 6) and days.size >= 20 else None


def _usual_move(times: Floats | Ints) -> float:
    """Return the median distance between neighbours in time, whatever the order of the rows."""
    sizes = np.diff(np.unique(times))
    return float(np.quantile(sizes, 0.5, method="lower")) if sizes.size else 1.0


def _snapped(steps: Floats) -> Floats:
    """Count a move of nearly one step as exactly one."""
    return np.where(np.abs(np.abs(steps) - 1) < 0.3, np.sign(steps), steps)
