"""Putting observations in the order of time, and refusing or closing the gaps between them."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from longboot.errors import InputError, plural
from longboot.numerics import Floats, Ints
from longboot.series.base import CLOSE_GAPS, UNKNOWN_STEP, TimeSeries
from longboot.series.times.timeline import Timeline

UNEVEN = "the times are unevenly spaced, but the rows are treated as evenly spaced"


class TimeLabels(Protocol):
    """The times as their owner wrote them, in a file's column or in a pandas index."""

    def quote(self, row: int) -> str:
        """Return one time as a message quotes it."""

    def error(self, row: int, problem: str) -> InputError:
        """Return an error that says where the row is."""


@dataclass(frozen=True)
class Ordering:
    """The order in which to read some rows, with the calendar that they then follow.

    Attributes
    ----------
    rows : ndarray of int
        The positions of the rows, oldest first.
    times, step, notes
        As in `TimeSeries`.
    """

    rows: Ints
    times: Floats | None = None
    step: str = UNKNOWN_STEP
    notes: tuple[str, ...] = ()

    def apply(self, series: TimeSeries) -> TimeSeries:
        """Return a series of these rows in the order of time, without its NaN values."""
        values = series.values[self.rows]
        present = ~np.isnan(values)
        step, notes = self.step, [*series.notes, *self.notes]
        if missing := int(np.sum(~present)):
            notes.append(f"{plural(missing, 'missing value')} left out")
            step = UNKNOWN_STEP if np.any(np.diff(np.flatnonzero(present)) > 1) else step
        times = None if self.times is None else self.times[present]
        return replace(series, values=values[present], times=times, step=step, notes=notes)


def order_by_time(timeline: Timeline, labels: TimeLabels, close_gaps: bool) -> Ordering:
    """Return the order in which to read the rows of a timeline.

    Rows that run newest first are reversed. With `close_gaps`, shuffled rows are sorted, and the
    rows on either side of a gap become neighbours.

    Raises
    ------
    InputError
        If a time is repeated or, without `close_gaps`, if one is out of order or follows a gap.
    """
    rows = np.argsort(timeline.times, kind="stable")
    ordered = timeline.take(rows)
    for place in np.flatnonzero(ordered.moves == 0):
        row = int(max(rows[place : place + 2]))
        problem = "repeats the time of an earlier row; keep one row for each time"
        raise labels.error(row, f"{labels.quote(row)} {problem}")
    if not close_gaps:
        _refuse_disorder_and_gaps(timeline, labels)

    notes = []
    if not ordered.regular:
        notes.append(UNEVEN)
    if np.any(timeline.forward < 0):
        notes.append("out of order, so sorted by time")
    elif timeline.newest_first:
        notes.append("newest first, so reversed")
    if holidays := int(np.sum(ordered.moves[ordered.holidays] - 1)):
        notes.append(f"{plural(holidays, 'absent weekday')} taken for holidays")
    if gaps := int(ordered.gaps.sum()):
        notes.append(f"{plural(gaps, 'gap')} in the times closed")
    step = ordered.step if ordered.regular and not gaps else UNKNOWN_STEP
    return Ordering(rows, ordered.times, step, tuple(notes))


def _refuse_disorder_and_gaps(timeline: Timeline, labels: TimeLabels) -> None:
    step = "step" if timeline.step == UNKNOWN_STEP else timeline.step
    disorder = 'is out of order; sort the rows by time, or pass `gaps="close"` to have them sorted'
    gap = (
        f"is not one {step} away, which leaves a gap; add the missing rows, keep only the rows "
        f"on one side, or {CLOSE_GAPS}"
    )
    for wrong, problem in [(timeline.forward < 0, disorder), (timeline.gaps, gap)]:
        for row in np.flatnonzero(wrong).tolist():
            pair = f"{labels.quote(row + 1)} after {labels.quote(row)}"
            raise labels.error(row + 1, f"{pair} {problem}")
