"""Telling the days on which a market was closed from the days whose values were lost."""

import numpy as np
from numpy.typing import NDArray

from longboot.numerics import Floats
from longboot.series.dates import Dates

SHORT_HOLIDAY = 4
"""The most working days that a closure may take at any time, as New York's did in 2001."""

_LONG_HOLIDAY = 10
"""The most working days that a closure may take at a great feast, or if it recurs yearly."""
_HOLIDAY_SHARE = 0.1
"""The greatest share of working days that can be holidays."""
_YEAR, _LUNATION = 365.2425, 29.530589
_NEW_MOON = 10_962.9
"""6 January 2000, in days from 1970."""
_FEASTS = {
    "New Year": ("2000-01-01", _YEAR),
    "Golden Week": ("2000-05-03", _YEAR),
    "China's National Day": ("2000-10-01", _YEAR),
    "Eid al-Fitr": ("2000-01-08", 12 * _LUNATION),
    "Eid al-Adha": ("2000-03-16", 12 * _LUNATION),
}
"""The feasts that close markets for a week or more, each with one date and its period in days."""
_SLACK = 2
"""How many days a feast may lie outside a closure, since mean periods only approximate it."""


def find_holidays(dates: Dates, absent: Floats) -> NDArray[np.bool_]:
    """Return which of the intervals between working days hold holidays and nothing else.

    Holidays are short and few. A closure of over four days is one only if it takes in a great
    feast, or if there is another in the same season of the year before or after.

    Parameters
    ----------
    dates : ndarray
        The days that have a value, oldest first.
    absent : ndarray
        The number of working days without a value between each and the next.
    """
    days = dates.astype("datetime64[D]").astype(np.float64)
    holidays = (absent > 0) & (absent <= SHORT_HOLIDAY)
    long = np.flatnonzero((absent > SHORT_HOLIDAY) & (absent <= _LONG_HOLIDAY))
    closures = days[1:][(absent >= SHORT_HOLIDAY - 1) & (absent <= _LONG_HOLIDAY)]
    holidays[long] = _holds_feast(days[long], days[long + 1]) | _recurs(days[long + 1], closures)
    working_days = absent.size + absent.sum()
    return holidays & (absent[holidays].sum() <= SHORT_HOLIDAY + _HOLIDAY_SHARE * working_days)


def _holds_feast(before: Floats, after: Floats) -> NDArray[np.bool_]:
    start, stop = before - _SLACK, after + _SLACK
    feasts = [_next(start, _day(date), period) for date, period in _FEASTS.values()]
    # The lunar new year is the first new moon from 21 January.
    season = _next(start - _LUNATION, _day("2000-01-21"), _YEAR)
    feasts.append(_next(season, _NEW_MOON, _LUNATION))
    return np.logical_or.reduce([(start <= feast) & (feast <= stop) for feast in feasts])


def _recurs(days: Floats, closures: Floats) -> NDArray[np.bool_]:
    """Tell for each day whether there is a closure 0.9 to 1.1 years before or after it."""
    edges = np.searchsorted(closures, days[:, None] + _YEAR * np.array([-1.1, -0.9, 0.9, 1.1]))
    return (edges[:, 1] > edges[:, 0]) | (edges[:, 3] > edges[:, 2])


def _next(days: Floats, once: float, period: float) -> Floats:
    """Return when a periodic event next happens, from each of some days."""
    return days + (once - days) % period


def _day(date: str) -> float:
    return float(np.datetime64(date, "D").astype(np.int64))
