"""The tables that a config names under ``tables``: which rows each shows, and how."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from longboot.components.labels import Labels, find_column
from longboot.components.settings import format_setting, normalise_setting, quote_value
from longboot.errors import InputError, suggest

EITHER = "|"
"""Joins keys that share one level of headings: ``bootstrap_prefilter_m|bootstrap_pilot_m``."""
TABLE_KEYS = ("title", "metric", "rows", "columns", "only")

Filter = dict[str, list[str]]
"""The values that each key may have, in the order in which to show them."""


@dataclass(frozen=True)
class TableSpec:
    title: str = ""
    metrics: list[str] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    filters: list[Filter] = field(default_factory=lambda: [{}])
    """A row is shown if it passes one of them."""

    def choose(self, rows: Sequence[Labels]) -> list[Labels]:
        return [
            row
            for row in rows
            if (not self.metrics or row["metric"] in self.metrics)
            and any(
                all(row.get(key, "") in values for key, values in only.items())
                for only in self.filters
            )
        ]

    def order(self) -> Filter:
        order: Filter = {"metric": list(self.metrics)}
        for only in self.filters:
            for key, values in only.items():
                order.setdefault(key, []).extend(values)
        return order


class TableError(InputError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}" if key else message)
        self.key, self.message = key, message


def read_spec(name: str, written: object, keys: Sequence[str]) -> TableSpec:
    if not isinstance(written, dict):
        raise TableError("", "expected settings, such as {metric: bias, columns: n}")
    for key in written:
        if key not in TABLE_KEYS:
            raise TableError(key, f"unknown key; {suggest(key, TABLE_KEYS)}")
    title = written.get("title", f"Table {name}")
    if not isinstance(title, str | int | float):
        raise TableError(
            "title", f"{quote_value(title)} is not a title; give a line of text, in quotes"
        )
    down, across = (
        list(dict.fromkeys(_heading_key(side, word, keys) for word in _words(written, side)))
        for side in ("rows", "columns")
    )
    if both := set(parts(down)) & set(parts(across)):
        raise TableError("columns", f"{min(both)} is in both rows and columns; keep it in one")
    return TableSpec(
        str(title), _words(written, "metric"), down, across, _filters(written.get("only", {}), keys)
    )


def _words(written: Mapping[str, Any], key: str) -> list[str]:
    value = written.get(key, [])
    words = value if isinstance(value, list) else [value]
    if not all(isinstance(word, str) for word in words):
        raise TableError(
            key, f"{quote_value(value)} is not a name; give one, or a list such as [a, b]"
        )
    return [part.strip() for word in words for part in word.split(",")]


def _heading_key(setting: str, word: str, keys: Sequence[str]) -> str:
    return EITHER.join(_column(setting, part, keys) for part in word.split(EITHER))


def _column(setting: str, word: str, keys: Sequence[str]) -> str:
    try:
        return find_column(word, [*keys, "metric"])
    except InputError as error:
        raise TableError(setting, str(error)) from None


def _filters(written: object, keys: Sequence[str]) -> list[Filter]:
    mappings: list[Any] = written if isinstance(written, list) else [written]
    if not mappings or not all(isinstance(mapping, dict) for mapping in mappings):
        raise TableError("only", "expected keys with their values, such as {n: 128, d: [0.2, 0.4]}")
    return [
        {_column("only", key, keys): _labels(key, value) for key, value in m.items()}
        for m in mappings
    ]


def _labels(key: str, written: object) -> list[str]:
    """Values as the summary spells them. Null stands for a setting that does not apply."""
    values = written if isinstance(written, list) else [written]
    if not values or any(isinstance(value, dict) for value in values):
        raise TableError(
            "only",
            f"{key} needs a value or a list of values; a setting has its own key, as {key}_m",
        )
    return ["" if value is None else normalise_setting(format_setting(value)) for value in values]


def parts(keys: Sequence[str]) -> list[str]:
    """The summary's columns behind some keys."""
    return [part for key in keys for part in key.split(EITHER)]
