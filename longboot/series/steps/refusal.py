"""The refusal of a series with gaps, which counts them and gives the ways on."""

from collections.abc import Mapping

import numpy as np

from longboot.errors import plural
from longboot.series.base import CLOSE_GAPS, UNKNOWN_STEP
from longboot.series.options import GapError, Gaps
from longboot.series.steps.gaps import Breaks
from longboot.series.steps.stretch import Stretch

_SAFE_TO_FILL = 0.2
"""The share of missing values up to which filling is preferred to a long unbroken stretch."""


def gap_error(stretch: Stretch, breaks: Breaks, lengths: Mapping[Gaps, int]) -> GapError:
    """Return the refusal of a stretch's gaps.

    Parameters
    ----------
    stretch : Stretch
        The series.
    breaks : Breaks
        Its gaps, of which there is at least one.
    lengths : mapping
        The choices of `gaps` that would be accepted, each with the length of its series.
    """
    place, first = _first_gap(stretch, breaks)
    offers = {
        "fill": '`gaps="fill"` to draw the missing values given the others',
        "longest": '`gaps="longest"` to keep the longest unbroken stretch, of '
        + plural(lengths.get("longest", 0), "value"),
        "close": CLOSE_GAPS.removeprefix("pass "),
    }
    *others, last = [offers[way] for way in lengths] or [""]
    ways = "".join(f"{other}, " for other in others) + ("or " if others else "") + last
    fix = f"pass {ways}" if ways else "too little is left to analyse, so give a fuller series"
    error = stretch.error(place, f"{first}, which leaves a gap{_count(stretch, breaks)}; {fix}")
    return GapError(str(error), breaks.missing, _best_way(stretch, breaks, lengths))


def _first_gap(stretch: Stretch, breaks: Breaks) -> tuple[int, str]:
    before = int(breaks.before[0])
    place = before + 1
    if stretch.moves[before] == 1 or stretch.timeline is None:
        time = f" for {stretch.time_of(place)}" if stretch.timeline else ""
        return place, f"the value{time} is missing"
    step = "step" if stretch.step == UNKNOWN_STEP else stretch.step
    return place, f"{stretch.time_of(place)} is not one {step} after {stretch.time_of(before)}"


def _count(stretch: Stretch, breaks: Breaks) -> str:
    """Say how many values are missing in all, in how many runs, and where the longest run is."""
    runs, missing = int(np.count_nonzero(breaks.sizes)), breaks.missing
    if not missing:
        return ""
    count = f". In all, {missing:,} of {stretch.present.size + missing:,} values"
    if missing == 1:
        return f"{count} is missing"
    count += f" are missing, in {plural(runs, 'run')}"
    if runs == 1:
        return count
    longest = int(np.argmax(breaks.sizes))
    start = stretch.time_of(int(breaks.before[longest]))
    return f"{count}, the longest of {breaks.sizes[longest]:,} after {start}"


def _best_way(stretch: Stretch, breaks: Breaks, lengths: Mapping[Gaps, int]) -> Gaps:
    """Fill if little is missing, and otherwise prefer a stretch that holds most of the values."""
    present = stretch.present.size
    if "fill" in lengths and breaks.missing <= _SAFE_TO_FILL * (present + breaks.missing):
        return "fill"
    if 2 * lengths.get("longest", 0) >= present:
        return "longest"
    preferred: tuple[Gaps, ...] = ("fill", "close", "longest")
    return next((way for way in preferred if way in lengths), "close")
