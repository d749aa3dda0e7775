"""A user's series from a list, a NumPy array, or a pandas Series or DataFrame."""

import numbers
import sys
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from longboot.errors import InputError, suggest
from longboot.numerics import Floats
from longboot.series.base import CLOSE_GAPS, TimeSeries, find_missing_code, rows_with_codes
from longboot.series.times.indexes import holds_dates, order_by_index
from longboot.series.times.ordering import Ordering

_FIXES = {
    "c": "complex numbers; pass their real part or their modulus",
    "U": "text; convert it first, such as with pandas.to_numeric",
    "S": "text; convert it first, such as with pandas.to_numeric",
    "M": "dates; make them the index of a pandas Series",
    "m": "durations; divide them by a unit of time",
}
"""What an array holds, and what to do about it, by the kind of its dtype."""


@dataclass(frozen=True)
class Panel:
    """One or more series of the same length, as they were given.

    Attributes
    ----------
    values : ndarray
        A series in each row, in the caller's order, with NaN where a value is missing.
    ordering : Ordering
        The order of time along each row.
    source : str
        The kind of object that they came from.
    names : list or None
        The name of each series, if they came from pandas.
    is_single : bool
        Whether the object had one dimension.
    """

    values: Floats
    ordering: Ordering
    source: str
    names: list[Any] | None
    is_single: bool

    def series(self, row: int) -> TimeSeries:
        """Return one of the series, oldest first and without its missing values."""
        name = self.names[row] if self.names else None
        column = None if name is None else str(name)
        given = TimeSeries(self.values[row], self.source, column, None, self.ordering.step, [])
        return self.ordering.apply(given)

    def oldest_first(self) -> Floats:
        """Return all the values, in the order of time."""
        return self.values if self.ordering.times is None else self.values[:, self.ordering.rows]

    def name_of(self, row: int) -> str:
        """Return what a message calls one of the series."""
        if self.is_single:
            return "the series"
        return f"column {self.names[row]!r}" if self.names else f"row {row}"


def is_pandas(x: object) -> bool:
    """Tell whether an object is a Series or a DataFrame, without importing pandas to find out."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(x, pandas.Series | pandas.DataFrame)


def read_panel(x: Any, close_gaps: bool = False) -> Panel:
    """Read the series in a Python object.

    Parameters
    ----------
    x : array_like, Series or DataFrame
        An array's series are its rows, and a DataFrame's are its columns. The dates of a DataFrame
        are its index or else its column of dates, if it has exactly one.
    close_gaps : bool
        Whether to accept missing values, gaps in the dates, and dates out of order.

    Raises
    ------
    InputError
        If `x` holds anything but finite real numbers, or has a gap that is not to be closed.
    """
    panel = _from_pandas(x, close_gaps) if is_pandas(x) else _from_array(x)
    _refuse_any(panel, np.isinf(panel.values), "is infinite; replace it with a finite number")
    if not close_gaps:
        fix = f"fill the gap, keep only the values on one side of it, or {CLOSE_GAPS}"
        _refuse_any(panel, np.isnan(panel.values), f"is missing; {fix}")
    for row in rows_with_codes(panel.values):
        if code := find_missing_code(panel.values[row]):
            position, reason = code
            raise InputError(
                f"{_locate(panel, row, position)}, which is {panel.values[row, position]:g}, "
                f"{reason}; fill the gap, or replace the code with NaN and {CLOSE_GAPS}"
            )
    return panel


def select_column(x: Any, column: object) -> Any:
    """Return a DataFrame's chosen column, or its only numeric one, with the frame's dates.

    Any other object is returned as it is, if no column is asked of it.
    """
    if not (is_pandas(x) and x.ndim == 2):
        if column is not None:
            raise InputError("`column=` is for a file or a DataFrame, and x is neither; remove it")
        return x
    frame = with_dates_as_index(x)
    if column is None:
        numeric = frame if frame.shape[1] == 1 else frame.select_dtypes("number")
        if numeric.shape[1] != 1:
            raise InputError(
                f"x has {numeric.shape[1]} numeric columns; choose one with `column=`, from "
                + ", ".join(map(repr, frame.columns))
            )
        return numeric.iloc[:, 0]
    if column not in list(frame.columns):
        raise InputError(f"x has no column {column!r}; {suggest(column, map(str, frame.columns))}")
    return frame[column]


def with_dates_as_index(x: Any) -> Any:
    """Return a pandas object with its one column of dates as the index, if its own has none."""
    if x.ndim == 1 or holds_dates(x.index):
        return x
    dated = [name for name, column in x.items() if holds_dates(column)]
    return x.set_index(dated) if len(dated) == 1 else x


def _from_pandas(x: Any, close_gaps: bool) -> Panel:
    x = with_dates_as_index(x)
    if x.size == 0:
        raise InputError("x is empty; give a series")
    if x.ndim == 1:
        names, rows = [x.name], [_as_floats(x.to_numpy(), "x")]
    else:
        names = list(x.columns)
        rows = [_as_floats(column.to_numpy(), f"column {name!r}") for name, column in x.items()]
    ordering = order_by_index(x.index, close_gaps)
    return Panel(np.array(rows), ordering, f"a {type(x).__name__}", names, x.ndim == 1)


def _from_array(x: Any) -> Panel:
    if hasattr(x, "columns"):
        raise InputError("x is a table, but not pandas'; convert it, or pass one of its columns")
    values = _as_floats(x, "x")
    if values.ndim not in (1, 2) or values.size == 0:
        raise InputError(f"x has shape {values.shape}; give a series, or a series in each row")
    ordering = Ordering(np.arange(values.shape[-1]))
    return Panel(np.atleast_2d(values), ordering, "an array", None, values.ndim == 1)


def _as_floats(x: Any, name: str) -> Floats:
    """Return a copy in double precision, with NaN for masked values, None and pandas' NA."""
    try:
        array = np.ma.asarray(x)
    except ValueError:
        raise InputError(f"the rows of {name} differ in length; pass them one at a time") from None
    data, missing = np.asarray(array.data), np.ma.getmaskarray(array)
    if data.dtype.kind == "O":
        floats = [_as_float(item, name) for item in np.where(missing, np.nan, data).flat]
        return np.reshape(floats, data.shape)
    if data.dtype.kind not in "fiub":
        found = _FIXES.get(data.dtype.kind, "records; pass one of their fields")
        raise InputError(f"{name} must hold real numbers only, but holds {found}")
    values = data.astype(np.float64)
    values[missing] = np.nan
    return values


def _as_float(item: object, name: str) -> float:
    if item is None or item is getattr(sys.modules.get("pandas"), "NA", None):
        return np.nan
    if not isinstance(item, numbers.Real | Decimal | np.bool_):
        raise InputError(
            f"{name} must hold real numbers only, but holds {item!r:.40}; "
            "pass a list, an array or a pandas Series of numbers"
        )
    try:
        return float(item)
    except OverflowError:
        return np.inf


def _refuse_any(panel: Panel, wrong: NDArray[np.bool_], problem: str) -> None:
    if wrong.any():
        row, position = np.argwhere(wrong)[0].tolist()
        raise InputError(f"{_locate(panel, row, position)} {problem}")


def _locate(panel: Panel, row: int, position: int) -> str:
    if panel.names:
        return f"the value at position {position} of {panel.name_of(row)}"
    return f"x[{position}]" if panel.is_single else f"x[{row}, {position}]"
