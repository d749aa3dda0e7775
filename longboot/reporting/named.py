"""The tables that a config names under `tables:`."""

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from longboot.components.settings import respell, shown, spell
from longboot.errors import InputError, suggest, warn
from longboot.experiment.plan import Labels
from longboot.experiment.selection import Selection, find_column
from longboot.experiment.study import Study
from longboot.reporting.pivot import EITHER, Pivot, parts, pivots
from longboot.reporting.results import Results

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
            and any(all(row.get(key, "") in values for key, values in only.items()) for only in self.filters)
        ]

    def order(self) -> Filter:
        order: Filter = {"metric": list(self.metrics)}
        for only in self.filters:
            for key, values in only.items():
                order.setdefault(key, []).extend(values)
        return order

    def pivots(self, rows: Sequence[Labels]) -> list[Pivot]:
        chosen = self.choose(rows)
        found = pivots(chosen, self.rows, self.columns, self.order()) if chosen else []
        if not self.title:
            return found
        return [
            dataclasses.replace(table, title=self.title if len(found) == 1 else f"{self.title}: {table.title}")
            for table in found
        ]


class _TableError(InputError):
    def __init__(self, key: str, message: str) -> None:
        super().__init__(f"{key}: {message}" if key else message)
        self.key, self.message = key, message


def check_tables(study: Study) -> None:
    """Raise `InputError` with every table that the study's results could not fill."""
    document, problems = study.config.document, study.config.problems
    if (tables := document.get("tables")) is None:
        return
    if not isinstance(tables, dict):
        line = getattr(document, "lines", {}).get("tables", 0) or min(getattr(tables, "lines", []), default=0)
        problems.add(line, "tables", "expected names with their settings, such as 'main: {metric: bias}'")
        raise problems.error()
    keys, rows = study.plan.columns(), _planned_rows(study)
    for name, written in tables.items():
        try:
            _require_rows(read_spec(name, written, keys), rows, keys)
        except _TableError as error:
            line = getattr(written, "lines", {}).get(error.key) or getattr(tables, "lines", {}).get(name, 0)
            problems.add(line, f"tables.{name}.{error.key}".rstrip("."), error.message)
    problems.raise_if_any()


def named_tables(results: Results) -> dict[str, Any]:
    """Each table's settings as the config wrote them."""
    tables = results.manifest.get("config", {}).get("tables")
    return tables if isinstance(tables, dict) else {}


def named_pivots(results: Results) -> list[Pivot]:
    """Every named table that has rows: a run with `--only` may leave some with none."""
    found = []
    for name, written in named_tables(results).items():
        try:
            found += read_spec(name, written, results.key_columns).pivots(results.rows)
        except InputError as error:
            warn(f"table {name} is left out: {error}")
    return found


def find_tables(results: Results, name: str) -> dict[str, Any]:
    """The table of this name, or else its panels: 1A and 1B for 1."""
    tables = named_tables(results)
    if name in tables:
        return {name: tables[name]}
    return {key: table for key, table in tables.items() if key[:-1] == name and key[-1].isupper()}


def read_spec(name: str, written: object, keys: Sequence[str]) -> TableSpec:
    if not isinstance(written, dict):
        raise _TableError("", "expected settings, such as {metric: bias, columns: n}")
    for key in written:
        if key not in TABLE_KEYS:
            raise _TableError(key, f"unknown key; {suggest(key, TABLE_KEYS)}")
    title = written.get("title", f"Table {name}")
    if not isinstance(title, str | int | float):
        raise _TableError("title", f"{shown(title)} is not a title; give a line of text, in quotes")
    down, across = (
        list(dict.fromkeys(_heading_key(side, word, keys) for word in _words(written, side)))
        for side in ("rows", "columns")
    )
    if both := set(parts(down)) & set(parts(across)):
        raise _TableError("columns", f"{min(both)} is in both rows and columns; keep it in one")
    return TableSpec(str(title), _words(written, "metric"), down, across, _filters(written.get("only", {}), keys))


def _words(written: Mapping[str, Any], key: str) -> list[str]:
    value = written.get(key, [])
    words = value if isinstance(value, list) else [value]
    if not all(isinstance(word, str) for word in words):
        raise _TableError(key, f"{shown(value)} is not a name; give one, or a list such as [a, b]")
    return [part.strip() for word in words for part in word.split(",")]


def _heading_key(setting: str, word: str, keys: Sequence[str]) -> str:
    return EITHER.join(_column(setting, part, keys) for part in word.split(EITHER))


def _column(setting: str, word: str, keys: Sequence[str]) -> str:
    try:
        return find_column(word, [*keys, "metric"])
    except InputError as error:
        raise _TableError(setting, str(error)) from None


def _filters(written: object, keys: Sequence[str]) -> list[Filter]:
    mappings: list[Any] = written if isinstance(written, list) else [written]
    if not mappings or not all(isinstance(mapping, dict) for mapping in mappings):
        raise _TableError("only", "expected keys with their values, such as {n: 128, d: [0.2, 0.4]}")
    return [{_column("only", key, keys): _labels(key, value) for key, value in m.items()} for m in mappings]


def _labels(key: str, written: object) -> list[str]:
    """Values as the summary spells them. Null stands for a setting that does not apply."""
    values = written if isinstance(written, list) else [written]
    if not values or any(isinstance(value, dict) for value in values):
        raise _TableError("only", f"{key} needs a value or a list of values; a setting has its own key, as {key}_m")
    return ["" if value is None else respell(spell(value)) for value in values]


def _planned_rows(study: Study) -> list[Labels]:
    """The keys and the metric of each row that the summary will have."""
    rows = []
    for design in study.plan.designs:
        for cell in design.cells:
            optional = ("unbounded",) if "coverage" in cell.reports else ()
            rows += [design.labels | cell.labels | {"metric": name} for name in (*cell.reports, *optional)]
        rows += [design.labels | derived.labels | {"metric": derived.name} for derived in design.derived]
    return rows


def _require_rows(spec: TableSpec, rows: Sequence[Labels], keys: Sequence[str]) -> None:
    if spec.metrics:
        known = dict.fromkeys(row["metric"] for row in rows)
        for metric in spec.metrics:
            if metric not in known:
                raise _TableError("metric", f"no cell reports {metric}; {suggest(metric, known)}")
        rows = [row for row in rows if row["metric"] in spec.metrics]
    for only in spec.filters:
        conditions = [f"{key}={value}" for key, values in only.items() for value in values]
        try:
            Selection(conditions, [*keys, "metric"]).require_match(rows)
        except InputError as error:
            raise _TableError("only", str(error)) from None
