"""From the observations as they were given to the series that is analysed.

The rows in the span are put in order, and averaged by period. Their gaps are then dealt with, and
their values transformed. Each of these is a module of `steps`.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from longboot.errors import InputError
from longboot.series.base import TimeSeries, check_values
from longboot.series.observations import Observations
from longboot.series.options import Gaps, Options
from longboot.series.steps import gaps
from longboot.series.steps.means import means_by_period
from longboot.series.steps.ordering import UNEVEN, in_order
from longboot.series.steps.refusal import gap_error
from longboot.series.steps.spans import rows_in_span
from longboot.series.steps.stretch import Stretch
from longboot.series.steps.transforms import DIFFERENCES, advice_on_logs, transformed

_SHORTEST_OFFERED = 32
"""A refusal does not offer a stretch that is shorter than this."""


def prepare(given: Observations, options: Options) -> TimeSeries:
    """Put observations in order, and apply the options for times, gaps and transforms.

    Raises
    ------
    GapError
        If values are missing and `options.gaps` is "refuse".
    InputError
        If an option cannot be applied, or leaves a constant.
    """
    return as_series(arrange(given, options), options.transform)


def as_series(stretch: Stretch, transform: Sequence[str] = ()) -> TimeSeries:
    """Return the series of a stretch that has passed every step, unless it is constant."""
    given, values, timeline = stretch.given, stretch.values, stretch.timeline
    if stretch.present.size > 1 and np.nanmin(values) == np.nanmax(values):
        kept = ", in what is kept of it" if values.size < given.values.size else ""
        raise InputError(f"the series is constant, at {values[0]:g}{kept}; give one that varies")
    precision = timeline.precision if timeline else None
    return TimeSeries(
        values,
        given.source,
        given.column,
        timeline.times if timeline else None,
        stretch.step,
        [*given.notes, *stretch.notes],
        missing=stretch.missing,
        lines=None if given.lines is None else given.lines[stretch.rows],
        transform=tuple(transform),
        advice=[] if transform else advice_on_logs(values),
        dates=timeline.dates if timeline and precision else None,
        precision=precision or "D",
    )


def arrange(
    given: Observations, options: Options, ways: Sequence[Gaps] = ("fill", "longest", "close")
) -> Stretch:
    """Take every step of `prepare`. A refusal of gaps offers those of `ways` that would work."""
    rows, notes = rows_in_span(given, options)
    stretch = in_order(given, rows, may_sort=options.gaps != "refuse")
    stretch = replace(stretch, notes=(*notes, *stretch.notes))
    if options.every:
        stretch = means_by_period(stretch, options.every)
    breaks = gaps.find_breaks(stretch)
    if options.gaps == "refuse" and breaks.sizes.size:
        raise gap_error(stretch, breaks, _accepted(stretch, breaks, options, ways))
    return _past_gaps(stretch, breaks, options)


def _past_gaps(stretch: Stretch, breaks: gaps.Breaks, options: Options) -> Stretch:
    """Deal with any gaps in the chosen way, and apply the transforms."""
    if options.gaps == "fill":
        return _to_be_filled(stretch, options.transform)
    if stretch.timeline and not stretch.is_regular:
        stretch = stretch.noting(UNEVEN)
    if options.gaps == "longest":
        return transformed(gaps.keep_longest(stretch, breaks), options.transform)
    stretch = transformed(gaps.close_gaps(stretch, breaks), options.transform)
    if breaks.sizes.size and any(step in DIFFERENCES for step in options.transform):
        return stretch.noting("a difference across a closed gap is the whole change over that gap")
    return stretch


def _to_be_filled(stretch: Stretch, transform: Sequence[str]) -> Stretch:
    stretch = transformed(gaps.on_full_calendar(stretch), transform).without_missing_ends()
    gaps.refuse_sparse(stretch, stretch.values.size)
    if not (missing := stretch.values.size - stretch.present.size):
        return stretch
    if any(step in DIFFERENCES for step in transform):
        stretch = stretch.noting("each difference across a gap is missing")
    return replace(stretch, missing=missing)


def _accepted(
    stretch: Stretch, breaks: gaps.Breaks, options: Options, ways: Sequence[Gaps]
) -> dict[Gaps, int]:
    """Try each way past the gaps, and return the length of the series from each that works.

    If none does, and the transforms are at fault, their refusal is raised.
    """
    lengths = {}
    for way in ways:
        with suppress(InputError):
            values = _past_gaps(stretch, breaks, replace(options, gaps=way)).values
            check_values(values[None])
            if way != "longest" or values.size >= _SHORTEST_OFFERED:
                lengths[way] = values.size
    if not lengths:
        _past_gaps(stretch, breaks, replace(options, gaps="close"))
    return lengths
