"""Writing a typed column as text that the later steps read back exactly."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from longboot.series.cells.grid import LIKE_THOUSANDS, tidied


def column_text(column: Any) -> list[str]:
    """Return the cells of an Arrow array. A null or a NaN gives an empty cell."""
    kind = column.type
    if isinstance(kind, pa.BaseExtensionType):
        return column_text(column.storage)
    if pa.types.is_dictionary(kind):
        texts = np.array([*column_text(column.dictionary), ""], dtype=object)
        return texts[column.indices.cast(pa.int64()).fill_null(-1).to_numpy()].tolist()
    if pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        text = _number_text(column)
    elif pa.types.is_timestamp(kind):
        text = _timestamp_text(column)
    elif pa.types.is_time(kind):
        text = pc.replace_substring_regex(column.cast(pa.string()), r"\.0+$", "")
    elif pa.types.is_integer(kind) or pa.types.is_date(kind) or pa.types.is_duration(kind):
        text = column.cast(pa.string())
    else:
        return list(map(_other_text, column.to_pylist()))
    return text.fill_null("").to_numpy(zero_copy_only=False).tolist()


def _other_text(value: object) -> str:
    if isinstance(value, bytes):
        value = value.decode(errors="replace")
    return "" if value is None else tidied(str(value))


def _number_text(column: Any) -> Any:
    """Write each number in the fewest digits that give it back, at the column's own precision."""
    if pa.types.is_float16(column.type):
        column = pa.array(column.to_numpy(zero_copy_only=False).astype(str).astype(float))
    text = column.cast(pa.string())
    if pa.types.is_floating(column.type):
        text = pc.if_else(pc.is_nan(column), "", text)
    doubtful = pc.match_substring_regex(text, LIKE_THOUSANDS)
    return pc.if_else(doubtful, pc.binary_join_element_wise(text, "0", ""), text)


def _timestamp_text(column: Any) -> Any:
    """Write times as the clocks of their zone showed them.

    The offset from UTC is added only where it is needed to keep the steps true: when the clocks
    change, in data that have more than one time of day.
    """
    if column.type.tz is None:
        return _clock_text(column)
    import pandas as pd  # Arrow cannot find the time zones on every system.

    times = pd.DatetimeIndex(column.to_pandas())
    local = times.tz_localize(None)
    text = _clock_text(pa.array(local))
    offsets = (local - times.tz_convert(None)) / pd.Timedelta(minutes=1)
    if offsets.nunique() < 2 or (local - local.normalize()).nunique() < 2:
        return text
    minutes, which = np.unique(offsets.fillna(0).astype(int), return_inverse=True)
    suffixes = [f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in minutes]
    return pc.binary_join_element_wise(text, pa.array(suffixes).take(which), "")


def _clock_text(column: Any) -> Any:
    """Write times in ISO form, in the coarsest unit that loses nothing of any."""
    for unit in (pa.date32(), pa.timestamp("s"), pa.timestamp("ms"), pa.timestamp("us")):
        coarse = column.cast(unit, safe=False)
        if coarse.cast(column.type, safe=False).equals(column):
            return coarse.cast(pa.string())
    return column.cast(pa.string())
