"""The calendar of a series: its step, its direction, and whether any step is skipped or repeated."""

import re
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from longboot.series import dates
from longboot.series.numbers import Column, is_number, read_numbers

YEAR = re.compile(r"years?|yr|jahr|ann[ée]e|a[ñn]n?o|jaar|år|rok", re.I)

_DAY = 86_400_000
_MONTHS = {1: "month", 3: "quarter", 6: "half-year", 12: "year"}
_UNITS = {7 * _DAY: "week", _DAY: "day", 3_600_000: "hour", 60_000: "minute", 1000: "second"}
_REGULAR_SHARE = 0.6
"""A calendar is regular if this share of its steps have the usual length."""


@dataclass(frozen=True)
class Timeline:
    times: NDArray[np.float64]
    """Decimal years, or the index, in the order of the file."""
    moves: NDArray[np.float64]
    """From each row to the next, in steps."""
    step: str

    @property
    def newest_first(self) -> bool:
        return bool(np.sign(self.moves).sum() < 0)

    @property
    def forward(self) -> NDArray[np.float64]:
        return -self.moves if self.newest_first else self.moves

    @property
    def even_share(self) -> float:
        return float(np.mean(self.forward == 1))

    @property
    def regular(self) -> bool:
        return self.even_share >= _REGULAR_SHARE


def read_timeline(column: Column) -> Timeline:
    """The times in a column of two rows or more, which must be in order and, if regular, complete."""
    timeline = _from_dates(column) if _holds_dates(column) else _from_numbers(column)
    forward = timeline.forward
    wrong = forward <= 0
    if not wrong.any() and timeline.regular:
        wrong = forward != 1
    for row in np.flatnonzero(wrong)[:1]:
        if forward[row] == 0:
            problem = "repeats the time; keep one row for each time"
        elif forward[row] < 0:
            problem = "is out of order; sort the rows by time"
        else:
            step = "step" if timeline.step == "observation" else timeline.step
            problem = (
                f"is not one {step} away, which leaves a gap; add the missing rows, keep only the rows on one "
                f"side, or remove the column '{column.name}' to treat the rows as consecutive"
            )
        raise column.error(row + 1, f"{column.quote(row + 1)} after {column.quote(row)} {problem}")
    return timeline if timeline.regular else replace(timeline, step="observation")


def _holds_dates(column: Column) -> bool:
    """Numbers are dates only as 188001, 18800131 or 1880.01, and only if nearly all of them can be."""
    sample = column.cells[:400]
    if sum(map(is_number, sample)) <= len(sample) / 2:
        return True
    form = re.compile(r"[12]\d{3}(\.(0[1-9]|1[0-2]?)|(0[1-9]|1[0-2])([0-3]\d)?)")
    return sum(bool(form.fullmatch(cell)) for cell in sample) > 0.9 * len(sample)


def _from_dates(column: Column) -> Timeline:
    """The most regular reading: 01/02/2000 is February among monthly rows, and January among daily ones."""
    cells = [
        cell + "0" if len(cell) == 6 and cell.endswith(".1") else cell for cell in column.cells
    ]
    options = list(dates.readings(cells))
    valid = [_calendar(option) for option in options if not np.isnat(option).any()]
    if not valid:
        row = np.argmax(np.isnat(min(options, key=lambda option: np.isnat(option).sum())))
        raise column.error(
            row,
            f"{column.quote(row)} is not a date; write it as 2001-12-31, or remove the row if it is not data",
        )
    valid.sort(
        key=lambda each: (each.even_share == 1, np.all(each.forward > 0), each.even_share),
        reverse=True,
    )
    best = valid[0]
    if best.even_share == 1 and any(
        each.even_share == 1 and each.step != best.step for each in valid
    ):
        raise column.error(
            1, f"{column.quote(1)} is ambiguous as to day and month; write dates as 2001-12-31"
        )
    return best


def _calendar(stamps: dates.Dates) -> Timeline:
    years = stamps.astype("datetime64[Y]")
    start, end = years.astype(stamps.dtype), (years + np.timedelta64(1, "Y")).astype(stamps.dtype)
    times = 1970 + years.astype(np.int64) + (stamps - start) / (end - start)
    moves = np.diff(stamps.astype(np.int64)).astype(np.float64)
    usual = _usual(moves)
    months = stamps.astype("datetime64[M]").astype(np.int64)
    if usual >= 28 * _DAY and np.any(moves % usual):
        moves = np.diff(months).astype(np.float64)
        usual = _usual(moves)
        return Timeline(
            1970 + months / 12, moves / usual, _MONTHS.get(int(usual), f"{usual:g}-month period")
        )
    days = stamps.astype("datetime64[D]")
    if usual == _DAY and np.is_busday(days).all() and np.any(np.abs(moves) > _DAY):
        return Timeline(
            times, np.diff(np.busday_count(days.min(), days)).astype(np.float64), "business day"
        )
    unit = next((unit for unit in _UNITS if usual % unit == 0), 1000)
    step = _UNITS[unit] if usual == unit else f"{usual / unit:g}-{_UNITS[unit]} period"
    return Timeline(times, moves / usual, step)


def _from_numbers(column: Column) -> Timeline:
    """Years or an index. Fractions may be rounded, and day counts follow months of unequal length."""
    times = read_numbers(column)
    moves = np.diff(times)
    usual = _usual(moves)
    steps = moves / usual
    steps = np.where(np.abs(np.abs(steps) - 1) < 0.3, np.sign(steps), steps)
    step = "observation"
    if YEAR.search(column.name) or (times.min() >= 1500 and times.max() <= 2200):
        near = [name for months, name in _MONTHS.items() if abs(12 * usual / months - 1) < 0.1]
        step = near[0] if near else step
    return Timeline(times, steps, step)


def _usual(moves: NDArray[np.float64]) -> float:
    sizes = np.abs(moves[moves != 0])
    return float(np.quantile(sizes, 0.5, method="lower")) if sizes.size else 1.0
