"""Reading the argument `x`, which holds a user's series, together with `gaps`."""

from typing import Any, Literal, TypeAlias

from longboot import limits
from longboot.errors import InputError, warn
from longboot.series.arrays import Panel, read_panel
from longboot.series.base import TimeSeries, check_values
from longboot.series.times.ordering import UNEVEN

Gaps: TypeAlias = Literal["refuse", "close"]

_SUSPICIOUSLY_SHORT = 50
"""Rows this short, when they outnumber the columns, are probably observations and not series."""


def closes_gaps(gaps: object) -> bool:
    """Tell whether the argument `gaps` asks for them to be closed."""
    if not isinstance(gaps, str) or gaps not in ("refuse", "close"):
        raise InputError(f"gaps: {gaps!r:.60} is not a choice; use 'refuse' or 'close'")
    return gaps == "close"


def checked_panel(x: Any, gaps: object) -> Panel:
    """Read the series in `x`, and warn of a layout or a calendar that may not be what was meant."""
    panel = read_panel(x, closes_gaps(gaps))
    count, n = panel.values.shape
    if panel.names is None and count > n and n < _SUSPICIOUSLY_SHORT:
        problem = (
            f"x has shape {count, n}, and its rows are the series, so each is only {n} long; "
            "if the series are its columns, pass x.T or a DataFrame"
        )
        if n < limits.MIN_N:
            raise InputError(problem)
        warn(problem)
    if UNEVEN in panel.ordering.notes and gaps != "close":
        warn(UNEVEN)
    return panel


def single_series(x: Any, gaps: object) -> TimeSeries:
    """Read and check the one series in `x`."""
    panel = checked_panel(x, gaps)
    if len(panel.values) != 1:
        parts = "columns" if panel.names else "rows"
        raise InputError(f"x holds {len(panel.values):,} series, in its {parts}; give one")
    series = panel.series(0)
    check_values(series.values[None])
    return series
