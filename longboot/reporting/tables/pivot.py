"""Arranging a summary's rows as tables. No two rows ever share a place, so nothing is averaged."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from longboot.components.build import kinds_of
from longboot.components.labels import MEASURING_SLOTS, natural_sort_key, slot_of
from longboot.config.tables import EITHER, columns_behind
from longboot.errors import InputError
from longboot.metrics import Metric
from longboot.reporting.tables.naming import SlotNames
from longboot.study.summary import SummaryRow

if TYPE_CHECKING:
    import pandas as pd

Heading = tuple[str, ...]
"""The texts that name one row or column of a table, one for each of its nested keys."""
Order = Mapping[str, Sequence[str]]
"""For some keys, the values that come first, in their order."""
Entries = dict[tuple[Heading, Heading], SummaryRow]
"""The summary's row at each place, which is a row's heading and a column's."""

_METHOD_SLOTS = (*MEASURING_SLOTS, "inference", "bootstrap")
_LAG = "estimator_lag"


@dataclass(frozen=True)
class Pivot:
    """A table before it is rounded and written in a format.

    Attributes
    ----------
    title : str
        By default, the metrics that it shows.
    row_keys, column_keys : list of str
        The keys that nest down the side and across the top, outermost first.
    rows, columns : list of tuple of str
        The headings, in the order in which to show them.
    entries : dict
        The summary's row at each place that has one.
    notes : list of str
        What is the same throughout.
    digits : int or None
        Decimals for every entry, in place of those that the MCSE supports.
    """

    title: str
    row_keys: list[str]
    column_keys: list[str]
    rows: list[Heading]
    columns: list[Heading]
    entries: Entries
    notes: list[str]
    digits: int | None = None


def pivots(
    summary: "pd.DataFrame",
    row_keys: Sequence[str] = (),
    column_keys: Sequence[str] = (),
    order: Order | None = None,
) -> list[Pivot]:
    """Make a `pivot` for each metric, or one for them all if ``metric`` is among the keys."""
    if summary.empty:
        return []
    if "metric" in (*row_keys, *column_keys):
        return [pivot(summary, row_keys, column_keys, order)]
    return [
        pivot(summary[summary["metric"] == metric], row_keys, column_keys, order)
        for metric in _metrics(summary, order or {})
    ]


def pivot(
    summary: "pd.DataFrame",
    row_keys: Sequence[str] = (),
    column_keys: Sequence[str] = (),
    order: Order | None = None,
) -> Pivot:
    """Arrange rows of a summary as one table.

    Parameters
    ----------
    summary : DataFrame
        The rows, typed as in `StoredStudy.summary`.
    row_keys, column_keys : sequence of str
        The keys to nest down the side and across the top. By default designs go across. A key that
        varies and was not placed joins the rows.
    order : mapping, optional
        For some keys, the values that come first.

    Raises
    ------
    InputError
        If keys that are joined by ``|`` would put two rows in one place.
    """
    rows, placed = as_rows(summary), columns_behind([*row_keys, *column_keys])
    design_keys = varying(summary, filter(is_design_key, summary.columns))
    headings = _Headings(rows, placed, design_keys)

    across = list(column_keys or (key for key in design_keys if key not in placed))
    others = (*design_keys, *_METHOD_SLOTS, "resamples", "metric")
    unplaced = [key for key in others if key not in (*placed, *across)]
    down = [*row_keys, *filter(headings.varies, unplaced)]

    entries = {(headings.of(row, down), headings.of(row, across)): row for row in rows}
    if len(entries) < len(rows) and (joined := [key for key in (*down, *across) if EITHER in key]):
        raise InputError(f"{joined[0]} puts different cells in one place; give its keys separately")
    entries = _repeat_where_blank(entries, across)

    metrics = _metrics(summary, order or {})
    order = {**(order or {}), "metric": metrics}
    return Pivot(
        title=", ".join(metrics),
        row_keys=down,
        column_keys=across,
        rows=_in_order({side: row for (side, _), row in entries.items()}, down, order),
        columns=_in_order({top: row for (_, top), row in entries.items()}, across, order),
        entries=entries,
        notes=_notes(summary, headings, {*down, *across}),
    )


def as_rows(summary: "pd.DataFrame") -> list[SummaryRow]:
    """Return each row as a dict. On columns of text, ``to_dict`` is several times slower."""
    columns = list(summary.columns)
    return [dict(zip(columns, row, strict=True)) for row in summary.to_numpy(object).tolist()]


def varying(summary: "pd.DataFrame", keys: Iterable[str]) -> list[str]:
    """Return those of some keys that have more than one value."""
    return [key for key in keys if summary[key].nunique() > 1]


def is_design_key(key: str) -> bool:
    """Tell whether a key describes the series, and not a method."""
    return slot_of(key) in ("n", "dgp")


class _Headings:
    """The text that each key gives a row of the summary.

    Attributes
    ----------
    names : dict of str to SlotNames
        The names of each slot's components.
    implied : dict
        The slots that need no heading, because the bootstrap's says it all: each has one name in
        the cells with a bootstrap, under True, and another in the rest, under False.
    """

    def __init__(
        self, rows: Sequence[SummaryRow], placed: Sequence[str], design_keys: Sequence[str]
    ) -> None:
        self._rows, self._placed = rows, placed
        self._shows_lags = "metric" in placed and _LAG in placed
        shown = [*placed, *design_keys]
        self.names = {slot: SlotNames(slot, rows, shown) for slot in ("dgp", *_METHOD_SLOTS)}
        self.implied: dict[str, dict[bool, str]] = {}
        for slot in (*MEASURING_SLOTS, "inference"):
            if "bootstrap" in placed and slot not in placed:
                pairs = {(bool(row["bootstrap"]), self.names[slot](row)) for row in rows}
                if len(pairs) == len(dict(pairs)) == len({name for _, name in pairs}) == 2:
                    self.implied[slot] = dict(pairs)

    def of(self, row: SummaryRow, keys: Sequence[str]) -> Heading:
        """Return a row's heading under some nested keys."""
        return tuple(self._text(key, row) for key in keys)

    def varies(self, key: str) -> bool:
        """Tell whether a key is needed to tell the rows apart."""
        texts = {self._text(key, row) for row in self._rows}
        if key == "resamples":
            texts.discard("")  # The lack of a bootstrap shows already.
        return len(texts) > 1 and key not in self.implied

    def _text(self, key: str, row: SummaryRow) -> str:
        if key == "bootstrap" and key in self._placed and not row[key]:
            return self.implied.get("inference", {}).get(False) or "no bootstrap"
        if key in _METHOD_SLOTS:
            return self.names[key](row)
        if self._shows_lags and key in ("metric", _LAG) and " " in row[_LAG]:
            # A row of several lags is their average, and stands beside the lags of its metric.
            return _underlying_metric(row[key]) if key == "metric" else f"av. {row[key]}"
        return " ".join(filter(None, (row[column] for column in key.split(EITHER))))


def _underlying_metric(name: str) -> str:
    """Return the metric that a derived one starts from, if it is named ``<of>_<kind>``."""
    of, _, kind = name.rpartition("_")
    return of if of and kind in kinds_of(Metric) else name


def _repeat_where_blank(entries: Entries, across: Sequence[str]) -> Entries:
    """Put a cell that has neither key of ``a|b`` under each of their values, as it holds for all.

    It stays in a column of its own if one of those places is taken.
    """
    for level in (level for level, key in enumerate(across) if EITHER in key):
        values: dict[Heading, set[str]] = {}
        for _, column in entries:
            values.setdefault(column[:level], set()).update(filter(None, [column[level]]))
        repeated: Entries = {}
        for (row, column), entry in entries.items():
            before, text, after = column[:level], column[level], column[level + 1 :]
            under = [] if text else sorted(values[before])
            places = [(row, (*before, value, *after)) for value in under]
            is_free = places and not any(place in entries for place in places)
            repeated |= dict.fromkeys(places if is_free else [(row, column)], entry)
        entries = repeated
    return entries


def _metrics(summary: "pd.DataFrame", order: Order) -> list[str]:
    """Return the metrics that were asked for, in that order, and then the rest as they come."""
    return sorted(summary["metric"].unique(), key=lambda metric: _rank(order, "metric", metric))


def _in_order(
    examples: Mapping[Heading, SummaryRow], keys: Sequence[str], order: Order
) -> list[Heading]:
    """Sort headings, each given with one of its rows: listed values first, then naturally."""

    def position(key: str, text: str, row: SummaryRow) -> object:
        if key == "metric":
            return _rank(order, key, text if text in order[key] else row[key])
        value, words = row.get(key, text), text.replace("=", " ").split()
        return _rank(order, key, value), bool(value), list(map(natural_sort_key, words))

    def positions(heading: Heading) -> list[object]:
        return [position(*pair, examples[heading]) for pair in zip(keys, heading, strict=True)]

    return sorted(examples, key=positions)


def _rank(order: Order, key: str, value: str) -> int:
    listed = order.get(key, ())
    return listed.index(value) if value in listed else len(listed)


def _notes(summary: "pd.DataFrame", headings: _Headings, shown: set[str]) -> list[str]:
    """Say what the headings leave out: the sizes, the common settings and any failures."""
    sizes = []
    for key in ("n", "replications", "resamples"):
        if key not in shown and (values := {int(v) for v in summary[key].unique() if v != ""}):
            least, most = min(values), max(values)
            sizes.append(f"{key}={least}" if least == most else f"{key}={least} to {most}")
    notes = [", ".join(sizes)]
    for slot, names in headings.names.items():
        for kind, common in names.common.items():
            if common or slot not in (*shown, *headings.implied):
                notes.append(f"{slot} {kind}: {common}" if common else f"{slot} {kind}")
    for slot, name in headings.implied.items():
        resampled, plain = name[True] or "none", name[False] or "none"
        notes.append(f"{slot}: {resampled} with a bootstrap, {plain} without")
    if failed := (summary["failures"] > 0).sum():
        notes.append(f"Some replications failed in {failed} of these cells, and are left out.")
    return notes
