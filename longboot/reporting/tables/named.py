"""The tables that a config names under `tables:`."""

import dataclasses
from collections.abc import Sequence
from typing import Any

from longboot.components.labels import Labels
from longboot.config.tables import TableSpec, read_spec
from longboot.errors import InputError, warn
from longboot.reporting.results import StoredStudy
from longboot.reporting.tables.pivot import Pivot, pivots


def named_tables(results: StoredStudy) -> dict[str, Any]:
    """Each table's settings as the config wrote them."""
    tables = results.manifest.get("config", {}).get("tables")
    return tables if isinstance(tables, dict) else {}


def named_pivots(results: StoredStudy) -> list[Pivot]:
    """Every named table that has rows: a run with `--only` may leave some with none."""
    found = []
    for name, written in named_tables(results).items():
        try:
            found += table_pivots(read_spec(name, written, results.key_columns), results.rows)
        except InputError as error:
            warn(f"table {name} is left out: {error}")
    return found


def find_tables(results: StoredStudy, name: str) -> dict[str, Any]:
    """The table of this name, or else its panels: 1A and 1B for 1."""
    tables = named_tables(results)
    if name in tables:
        return {name: tables[name]}
    return {key: table for key, table in tables.items() if key[:-1] == name and key[-1].isupper()}


def table_pivots(spec: TableSpec, rows: Sequence[Labels]) -> list[Pivot]:
    chosen = spec.choose(rows)
    found = pivots(chosen, spec.rows, spec.columns, spec.order()) if chosen else []
    if not spec.title:
        return found
    return [
        dataclasses.replace(
            table, title=spec.title if len(found) == 1 else f"{spec.title}: {table.title}"
        )
        for table in found
    ]
