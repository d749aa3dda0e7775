"""A series as it was given, whether by a file or by a Python object."""

from dataclasses import dataclass

from longboot.numerics import Floats, Ints
from longboot.series.times.ordering import TimeLabels
from longboot.series.times.timeline import Timeline


@dataclass(frozen=True)
class Observations:
    """The values and the times of a series, in the order in which they were given.

    Attributes
    ----------
    values : ndarray
        The numbers, with NaN for each one that is missing, whatever marked it.
    timeline : Timeline or None
        Their times, if they have any.
    labels : TimeLabels
        Quotes a row's time, or else its value, and says where the row is.
    source, column, notes
        As in `TimeSeries`.
    lines : ndarray of int, optional
        The line of each in its file.
    """

    values: Floats
    timeline: Timeline | None
    labels: TimeLabels
    source: str
    column: str | None
    notes: list[str]
    lines: Ints | None = None
