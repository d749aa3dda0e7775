"""The times in a pandas index, judged by the rules for a file's column of dates."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from longboot.errors import InputError
from longboot.series.dates import Dates
from longboot.series.times.ordering import Ordering, order_by_time
from longboot.series.times.timeline import Timeline, dated_timeline, decimal_years, numeric_timeline

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class _IndexLabels:
    index: "pd.Index"

    def quote(self, row: int) -> str:
        return str(self.index[row]).removesuffix(" 00:00:00")

    def error(self, row: int, problem: str) -> InputError:
        return InputError(f"the dates of x, at position {row}: {problem}")


def holds_dates(labels: "pd.Index | pd.Series") -> bool:
    """Tell whether an index or a column holds timestamps, periods or date objects."""
    import pandas as pd

    return pd.api.types.infer_dtype(labels) in ("datetime64", "datetime", "date", "period")


def order_by_index(index: "pd.Index", close_gaps: bool) -> Ordering:
    """Return the order in which to read an index's rows. One without dates is left as it is."""
    if len(index) < 2 or not holds_dates(index):
        return Ordering(np.arange(len(index)))
    labels = _IndexLabels(index)
    for row in np.flatnonzero(index.isna()).tolist():
        raise labels.error(row, "the date is missing; fill it in, or drop the row")
    timelines = [_timeline(stamps) for stamps in _readings(index)]
    best = max(timelines, key=lambda each: each.take(np.argsort(each.times)).even_share)
    return order_by_time(best, labels, close_gaps)


def _readings(index: "pd.Index") -> list[Dates]:
    """Return the local times and, in a time zone, the times in UTC too.

    When the clocks change, days stay regular in local time, and hours in UTC.
    """
    import pandas as pd

    if isinstance(index[0], pd.Period):
        periods = pd.PeriodIndex(index)
        days = periods.asfreq("D", how="start").asi8  # These reach further back than timestamps.
        if np.unique(days).size == periods.nunique():
            return [days.astype("datetime64[D]")]
        return [periods.to_timestamp().to_numpy()]
    if isinstance(index, pd.DatetimeIndex):
        local = index.tz_localize(None).to_numpy()
    else:
        local = np.array([pd.Timestamp(time).tz_localize(None).to_datetime64() for time in index])
    if getattr(index[0], "tzinfo", None) is None:
        return [local]
    return [local, pd.to_datetime(index, utc=True).tz_localize(None).to_numpy()]


def _timeline(stamps: Dates) -> Timeline:
    milliseconds = stamps.astype("datetime64[ms]")
    if np.all(milliseconds == stamps):
        return dated_timeline(milliseconds)
    seconds = (stamps - stamps.min()) / np.timedelta64(1, "s")  # An instrument's clock.
    timeline = numeric_timeline(seconds)
    years = decimal_years(stamps)
    return replace(timeline, times=years) if np.unique(years).size == years.size else timeline
