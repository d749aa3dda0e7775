"""Finding the gaps in a series, and the three ways past them."""

from dataclasses import dataclass, replace

import numpy as np

from longboot import limits
from longboot.errors import InputError, plural
from longboot.numerics import Ints
from longboot.series.base import CLOSE_GAPS
from longboot.series.steps.stretch import Stretch


@dataclass(frozen=True)
class Breaks:
    """The gaps of a stretch: where one value is not a single step from the next.

    Attributes
    ----------
    before, after : ndarray of int
        The places of the values on either side of each gap.
    sizes : ndarray of int
        How many values each lacks. That is none if the next value comes too soon.
    """

    before: Ints
    after: Ints
    sizes: Ints

    @property
    def missing(self) -> int:
        """How many values are missing in all."""
        return int(self.sizes.sum())


def find_breaks(stretch: Stretch) -> Breaks:
    """Return the gaps between the first value and the last, whether marked or absent."""
    present = stretch.present
    positions = np.append(0, np.cumsum(stretch.moves))
    moves, marked = np.diff(positions[present]).round(6), np.diff(present) - 1
    found = np.flatnonzero((moves != 1) | (marked > 0))
    most = 2.0**62 / present.size  # A stray time must not overflow the count.
    sizes = np.clip(np.ceil(moves[found]) - 1, marked[found], most)
    return Breaks(present[found], present[found + 1], sizes.astype(np.int64))


def close_gaps(stretch: Stretch, breaks: Breaks) -> Stretch:
    """Return the values that exist, as if they were consecutive."""
    if not breaks.sizes.size:
        return stretch
    present, notes = stretch.present, []
    if marked := stretch.values.size - present.size:
        notes.append(f"{plural(marked, 'missing value')} left out")
    if skips := int(np.sum(stretch.moves != 1)):
        notes.append(f"{plural(skips, 'gap')} in the times closed")
    return replace(stretch.take(present), is_regular=False, missing=breaks.missing).noting(*notes)


def keep_longest(stretch: Stretch, breaks: Breaks) -> Stretch:
    """Return the longest run of values without a gap, and of two as long the later."""
    if not breaks.sizes.size:
        return stretch
    starts, ends = np.append(0, breaks.after), np.append(breaks.before, stretch.values.size - 1)
    best = starts.size - 1 - int(np.argmax((ends - starts)[::-1]))
    start, end = int(starts[best]), int(ends[best])
    note = (
        f"kept the longest unbroken stretch, {stretch.time_of(start)} to {stretch.time_of(end)}, "
        f"with {end + 1 - start:,} of the {stretch.present.size:,} values"
    )
    return replace(stretch.take(slice(start, end + 1)), missing=breaks.missing).noting(note)


def on_full_calendar(stretch: Stretch) -> Stretch:
    """Return the series with a row for every time of its calendar, and NaN in those that it lacked.

    Raises
    ------
    InputError
        If the times fit no grid, or if too much would be missing.
    """
    if (timeline := stretch.timeline) is None:
        return stretch
    moves = timeline.moves
    for place in np.flatnonzero((moves != np.rint(moves)) | (moves < 1))[:1].tolist():
        raise stretch.error(
            place + 1,
            f"{stretch.time_of(place + 1)} is not a whole number of steps after "
            f"{stretch.time_of(place)}, so the times fit no grid that could be filled; "
            f"correct the time, or {CLOSE_GAPS}",
        )
    if (length := int(moves.sum()) + 1) == stretch.values.size:
        return replace(stretch, is_regular=True)
    widest = int(np.argmax(moves))
    where = f", with no row between {stretch.time_of(widest)} and {stretch.time_of(widest + 1)}"
    refuse_sparse(stretch, length, where)
    counts = np.append(moves, 1).astype(np.int64)
    places = np.repeat(np.arange(counts.size), counts)
    steps = np.arange(length) - (np.cumsum(counts) - counts)[places]
    return replace(
        stretch,
        values=np.where(steps == 0, stretch.values[places], np.nan),
        rows=stretch.rows[places],
        timeline=timeline.extended(places, steps),
        is_regular=True,
    )


def refuse_sparse(stretch: Stretch, length: int, where: str = "") -> None:
    """Refuse to fill a series of some length if over half of it is missing, or if it is huge."""
    missing = length - stretch.present.size
    if 2 * missing > length or length > limits.MAX_N:
        reason = "over half, too much" if 2 * missing > length else "too long a series"
        shorter = ", or a span with `from_=` and `to=`" if stretch.timeline else ""
        raise InputError(
            f"{stretch.given.source} lacks {missing:,} of {length:,} values{where}, and that is "
            f'{reason} to fill; keep the longest unbroken stretch with `gaps="longest"`{shorter}'
        )
