"""From the observations as they were given to the series that is analysed."""

import numpy as np

from longboot.series.base import CLOSE_GAPS, UNKNOWN_STEP, TimeSeries
from longboot.series.observations import Observations
from longboot.series.options import Options
from longboot.series.times.ordering import Ordering, order_by_time


def prepare(given: Observations, options: Options) -> TimeSeries:
    """Put observations in order, and apply the options for times, gaps and transforms."""
    close_gaps = options.gaps == "close"
    if not close_gaps:
        for row in np.flatnonzero(np.isnan(given.values)).tolist():
            fix = f"fill it, keep only the rows on one side of it, or {CLOSE_GAPS}"
            raise given.labels.error(row, f"a missing value is a gap in the series; {fix}")
    ordering = Ordering(np.arange(len(given.values)))
    if given.timeline is not None:
        ordering = order_by_time(given.timeline, given.labels, close_gaps)
    series = TimeSeries(given.values, given.source, given.column, None, UNKNOWN_STEP, given.notes)
    return ordering.apply(series)
