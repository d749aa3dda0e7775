"""Arranging summary rows as tables. No two rows ever share a place, so nothing is averaged."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from longboot.components.labels import Labels, natural, slot_of
from longboot.config.tables import EITHER, parts
from longboot.errors import InputError
from longboot.reporting.tables.naming import SlotNames

Heading = tuple[str, ...]
Order = Mapping[str, Sequence[str]]
"""For some keys, the values that come first, in their order."""
Entries = dict[tuple[Heading, Heading], Labels]
_METHOD_SLOTS = ("estimator", "inference", "bootstrap")
_AVERAGED = ("metric", "estimator_lag")
"""With both placed, an average over lags stands beside the lags of its metric."""


@dataclass(frozen=True)
class Pivot:
    title: str
    row_keys: list[str]
    column_keys: list[str]
    rows: list[Heading]
    columns: list[Heading]
    entries: Entries
    notes: list[str]
    """What is the same throughout."""
    digits: int | None = None
    """Decimals for every entry, in place of those that the MCSE supports."""


def pivots(
    rows: Sequence[Labels],
    row_keys: Sequence[str] = (),
    column_keys: Sequence[str] = (),
    order: Order | None = None,
) -> list[Pivot]:
    """A table for each metric, unless `metric` is one of the keys."""
    if "metric" in (*row_keys, *column_keys):
        return [pivot(rows, row_keys, column_keys, order)]
    by_metric: dict[str, list[Labels]] = {}
    for row in rows:
        by_metric.setdefault(row["metric"], []).append(row)
    metrics = sorted(by_metric, key=lambda metric: _rank(order, "metric", metric))
    return [pivot(by_metric[metric], row_keys, column_keys, order) for metric in metrics]


def pivot(
    rows: Sequence[Labels],
    row_keys: Sequence[str] = (),
    column_keys: Sequence[str] = (),
    order: Order | None = None,
) -> Pivot:
    """By default methods go down and designs across. A key that varies and was not placed joins the rows."""
    chosen = parts([*row_keys, *column_keys])
    design_keys = [
        key
        for key in rows[0]
        if slot_of(key) in ("n", "dgp") and len({row[key] for row in rows}) > 1
    ]
    across = list(column_keys or (key for key in design_keys if key not in chosen))
    label = _Headings(rows, chosen, design_keys)
    unplaced = [
        key
        for key in (*design_keys, *_METHOD_SLOTS, "resamples", "metric")
        if key not in (*chosen, *across)
    ]
    down = [*row_keys, *filter(label.varies, unplaced)]
    entries = {(label.heading(down, row), label.heading(across, row)): row for row in rows}
    if len(entries) < len(rows) and (joined := [key for key in (*down, *across) if EITHER in key]):
        raise InputError(f"{joined[0]} puts different cells in one place; give its keys separately")
    entries = _repeat_where_blank(entries, across)
    metrics = sorted(
        dict.fromkeys(row["metric"] for row in rows), key=lambda name: _rank(order, "metric", name)
    )

    def position(key: str, text: str, row: Labels) -> object:
        if key == "metric":
            return metrics.index(text if text in metrics else row[key])
        return _rank(order, key, row.get(key, text)), bool(row.get(key, text)), _by_words(text)

    def ordered(side: int, keys: list[str]) -> list[Heading]:
        examples = {place[side]: row for place, row in entries.items()}
        return sorted(
            examples,
            key=lambda h: [position(*pair, examples[h]) for pair in zip(keys, h, strict=True)],
        )

    notes = _notes(rows, label, {*down, *across})
    return Pivot(
        ", ".join(metrics), down, across, ordered(0, down), ordered(1, across), entries, notes
    )


class _Headings:
    """The text that each key gives a summary row."""

    def __init__(
        self, rows: Sequence[Labels], chosen: Sequence[str], design_keys: Sequence[str]
    ) -> None:
        self._rows, self._chosen = rows, chosen
        self.names = {
            slot: SlotNames(slot, rows, [*chosen, *design_keys]) for slot in ("dgp", *_METHOD_SLOTS)
        }
        self.implied: dict[str, dict[bool, str]] = {}
        """Slots that need no heading: each has one name in cells with a bootstrap, and another in the rest."""
        for slot in ("estimator", "inference"):
            if "bootstrap" in chosen and slot not in chosen:
                pairs = {(bool(row["bootstrap"]), self.names[slot](row)) for row in rows}
                if len(pairs) == len(dict(pairs)) == len({name for _, name in pairs}) == 2:
                    self.implied[slot] = dict(pairs)

    def heading(self, keys: Sequence[str], row: Labels) -> Heading:
        return tuple(self._text(key, row) for key in keys)

    def varies(self, key: str) -> bool:
        texts = {self._text(key, row) for row in self._rows} - (
            {""} if key == "resamples" else set()
        )
        return len(texts) > 1 and key not in self.implied

    def _text(self, key: str, row: Labels) -> str:
        if key == "bootstrap" and key in self._chosen and not row[key]:
            return self.implied.get("inference", {}).get(False) or "no bootstrap"
        if key in _METHOD_SLOTS:
            return self.names[key](row)
        if (
            key in _AVERAGED
            and " " in row.get("estimator_lag", "")
            and set(_AVERAGED) <= set(self._chosen)
        ):
            return row[key].removesuffix("_average") if key == "metric" else f"av. {row[key]}"
        return " ".join(filter(None, (row[part] for part in key.split(EITHER))))


def _repeat_where_blank(entries: Entries, across: Sequence[str]) -> Entries:
    """A cell that has none of the keys in `a|b` holds for each of their values, and stands under them all."""
    for level, key in enumerate(across):
        if EITHER in key:
            values: dict[Heading, set[str]] = {}
            for _, column in entries:
                values.setdefault(column[:level], set()).update(filter(None, [column[level]]))
            repeated: Entries = {}
            for (row, column), entry in entries.items():
                before, text, after = column[:level], column[level], column[level + 1 :]
                places = [
                    (row, (*before, value, *after))
                    for value in ([] if text else sorted(values[before]))
                ]
                is_free = places and not any(place in entries for place in places)
                repeated |= dict.fromkeys(places if is_free else [(row, column)], entry)
            entries = repeated
    return entries


def _rank(order: Order | None, key: str, value: str) -> int:
    listed = (order or {}).get(key, ())
    return listed.index(value) if value in listed else len(listed)


def _by_words(text: str) -> list[object]:
    return [natural(word) for word in text.replace("=", " ").split()]


def _notes(rows: Sequence[Labels], label: _Headings, shown: set[str]) -> list[str]:
    sizes = []
    for key in ("n", "replications", "resamples"):
        if key not in shown and (values := sorted({int(row[key]) for row in rows if row[key]})):
            sizes.append(
                f"{key}={values[0]}" if len(values) == 1 else f"{key}={values[0]} to {values[-1]}"
            )
    notes = [", ".join(sizes)]
    for slot, slot_names in label.names.items():
        for kind, common in slot_names.common.items():
            if common or slot not in (*shown, *label.implied):
                notes.append(f"{slot} {kind}: {common}" if common else f"{slot} {kind}")
    for slot, name in label.implied.items():
        notes.append(f"{slot}: {name[True]} with a bootstrap, {name[False] or 'none'} without")
    if failed := sum(row["failures"] != "0" for row in rows):
        notes.append(f"Some replications failed in {failed} of these cells, and are left out.")
    return notes
