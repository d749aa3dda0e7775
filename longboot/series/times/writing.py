"""Writing a time as precisely as its calendar needs, and no more."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

QUARTER = "Q"
"""A precision that NumPy's units of time lack."""


def write_date(date: np.datetime64, precision: str) -> str:
    """Return a date as "1898", "1959Q1", "1880-01", "2020-03-16" or "2020-03-16 09:00".

    Parameters
    ----------
    date : datetime64
        The date.
    precision : str
        One of NumPy's units of time, or `QUARTER`.
    """
    if precision in ("Y", QUARTER):
        year, month = divmod(int(date.astype("datetime64[M]").astype(np.int64)), 12)
        return f"{1970 + year}" + (f"Q{month // 3 + 1}" if precision == QUARTER else "")
    return str(date.astype(f"datetime64[{precision}]")).replace("T", " ")


def write_number(time: float) -> str:
    """Return an index number or a decimal year, without a needless fraction."""
    return f"{time:.15g}"


def exact_precision(dates: NDArray[Any]) -> str:
    """Return the coarsest unit, from the minute down, in which all the dates are whole."""
    units = ("m", "s", "ms", "us")
    return next((unit for unit in units if np.all(dates.astype(f"M8[{unit}]") == dates)), "ns")
