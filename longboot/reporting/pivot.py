"""Arranging summary rows as tables. No two rows ever share a place, so nothing is averaged."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from longboot.experiment.plan import Labels, natural, slot_of
from longboot.experiment.summary import VALUE_COLUMNS
from longboot.reporting.naming import SlotNames

Heading = tuple[str, ...]
Order = Mapping[str, Sequence[str]]
"""For some keys, the values that come first, in their order."""
_METHOD_SLOTS = ("estimator", "inference", "bootstrap")


@dataclass(frozen=True)
class Pivot:
    title: str
    row_keys: list[str]
    column_keys: list[str]
    rows: list[Heading]
    columns: list[Heading]
    entries: dict[tuple[Heading, Heading], Labels]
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
    keys = [column for column in rows[0] if column not in VALUE_COLUMNS]
    varying = [key for key in [*keys, "metric"] if len({row[key] for row in rows}) > 1]
    design_keys = [key for key in varying if slot_of(key) in ("n", "dgp")]
    across = list(column_keys or (key for key in design_keys if key not in row_keys))
    placed = [*row_keys, *across, *design_keys]
    names = {slot: SlotNames(slot, rows, placed) for slot in ("dgp", *_METHOD_SLOTS)}
    label: dict[str, Callable[[Labels], str]] = {key: _reader(key) for key in [*keys, "metric"]}
    label |= {slot: names[slot] for slot in _METHOD_SLOTS}

    def varies(key: str) -> bool:
        return len({label[key](row) for row in rows} - ({""} if key == "resamples" else set())) > 1

    unplaced = [
        key for key in (*design_keys, *_METHOD_SLOTS, "resamples", "metric") if key not in (*row_keys, *across)
    ]
    down = [*row_keys, *filter(varies, unplaced)]
    entries = {(tuple(label[k](row) for k in down), tuple(label[k](row) for k in across)): row for row in rows}
    metrics = sorted(dict.fromkeys(row["metric"] for row in rows), key=lambda name: _rank(order, "metric", name))

    def position(key: str, text: str, row: Labels) -> object:
        return metrics.index(text) if key == "metric" else (_rank(order, key, row[key]), _by_words(text))

    def ordered(side: int, keys: list[str]) -> list[Heading]:
        examples = {place[side]: row for place, row in entries.items()}
        return sorted(examples, key=lambda h: [position(*pair, examples[h]) for pair in zip(keys, h, strict=True)])

    notes = _notes(rows, names, {*down, *across})
    return Pivot(", ".join(metrics), down, across, ordered(0, down), ordered(1, across), entries, notes)


def _rank(order: Order | None, key: str, value: str) -> int:
    listed = (order or {}).get(key, ())
    return listed.index(value) if value in listed else len(listed)


def _reader(key: str) -> Callable[[Labels], str]:
    return lambda row: row[key]


def _by_words(text: str) -> list[object]:
    return [natural(word) for word in text.replace("=", " ").split()]


def _notes(rows: Sequence[Labels], names: dict[str, SlotNames], shown: set[str]) -> list[str]:
    sizes = []
    for key in ("n", "replications", "resamples"):
        if key not in shown and (values := sorted({int(row[key]) for row in rows if row[key]})):
            sizes.append(f"{key}={values[0]}" if len(values) == 1 else f"{key}={values[0]} to {values[-1]}")
    notes = [", ".join(sizes)]
    for slot, slot_names in names.items():
        for kind, common in slot_names.common.items():
            if common or slot not in shown:
                notes.append(f"{slot} {kind}: {common}" if common else f"{slot} {kind}")
    if failed := sum(row["failures"] != "0" for row in rows):
        notes.append(f"Some replications failed in {failed} of these cells, and are left out.")
    return notes
