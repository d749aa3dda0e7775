"""Choosing the tables that a user asks for, and the rows of the summary that each one shows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from longboot.config.tables import TableSpec, read_spec
from longboot.errors import InputError, suggest, warn
from longboot.execution.migrations import add_truth
from longboot.reporting.results import StoredStudy, matches
from longboot.reporting.tables.assumptions import plugin_dgps, with_assumptions
from longboot.reporting.tables.pivot import Pivot, pivots
from longboot.reporting.tables.size_or_power import TEST_METRICS
from longboot.reporting.tables.unbounded import with_left_out
from longboot.study.selection import Selection


@dataclass(frozen=True)
class TableRequest:
    """What a user asks to see.

    Attributes
    ----------
    name : str
        A table that the config names. Without one, the whole summary is shown.
    metrics, rows, columns : sequence of str
        The metrics to show, and the keys to nest down the side and across the top. Any that are
        given replace the named table's own.
    only : sequence of str
        Conditions, written ``KEY=VALUE``, that narrow it.
    """

    name: str = ""
    metrics: Sequence[str] = ()
    rows: Sequence[str] = ()
    columns: Sequence[str] = ()
    only: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class ChosenTable:
    """The rows of one study's summary that a table shows, and how it is to arrange them."""

    study: StoredStudy
    spec: TableSpec
    summary: pd.DataFrame

    def pivots(self) -> list[Pivot]:
        """Arrange the rows, as one table for each metric unless ``metric`` is among the keys."""
        spec, summary = self.spec, self.summary
        # An older study's true values take time to find, and most tables do not need them.
        if summary["metric"].isin(TEST_METRICS).any() or plugin_dgps(summary).any():
            summary = add_truth(summary, self.study.folder)
        found = pivots(with_left_out(summary, self.study), spec.rows, spec.columns, spec.order())
        found = [with_assumptions(table, self.study.nulls) for table in found]
        if not spec.title:
            return found
        if len(found) == 1:
            return [replace(found[0], title=spec.title)]
        return [replace(table, title=f"{spec.title}: {table.title}") for table in found]


def choose_tables(studies: Sequence[StoredStudy], request: TableRequest) -> list[ChosenTable]:
    """Return the tables that answer a request. Each has rows, and every study's key columns.

    Raises
    ------
    InputError
        If the request names a table, key, metric or value that no study has, or leaves no row.
    """
    keys = list(dict.fromkeys(key for study in studies for key in study.key_columns))
    asked = {"metric": request.metrics, "rows": request.rows, "columns": request.columns}
    overrides = {key: list(words) for key, words in asked.items() if words}
    tables = [
        _choose(study, read_spec(name, written | overrides, keys), keys)
        for study, name, written in _find_tables(studies, request.name)
    ]

    metrics = Selection([f"metric={metric}" for metric in request.metrics], ["metric"])
    _require_match(metrics, [study.stored_summary for study in studies])
    if all(table.summary.empty for table in tables):
        fix = "run the whole study, or drop --metric"
        raise InputError(f"table {request.name} has no such cells in these results; {fix}")

    only = Selection(request.only, [*keys, "metric"])
    _require_match(only, [table.summary for table in tables])
    narrowed = (replace(t, summary=t.summary[matches(t.summary, only.wanted)]) for t in tables)
    return [table for table in narrowed if not table.summary.empty]


def pivots_by_metric(study: StoredStudy) -> list[Pivot]:
    """Arrange a study's whole summary, as a table for each metric."""
    return ChosenTable(study, TableSpec(), study.stored_summary).pivots()


def named_pivots(study: StoredStudy) -> list[Pivot]:
    """Arrange every table that a study's config names, and warn of any that cannot be arranged.

    A table with no rows, as a run with ``--only`` may leave, is left out in silence.
    """
    found, keys = [], study.key_columns
    for name, written in _named_tables(study).items():
        try:
            found += _choose(study, read_spec(name, written, keys), keys).pivots()
        except InputError as error:
            warn(f"table {name} is left out: {error}")
    return found


def _named_tables(study: StoredStudy) -> dict[str, Any]:
    """Return each named table's settings, as the config wrote them."""
    tables = study.manifest.get("config", {}).get("tables")
    return tables if isinstance(tables, dict) else {}


def _find_tables(
    studies: Sequence[StoredStudy], name: str
) -> list[tuple[StoredStudy, str, dict[str, Any]]]:
    """Return the study, the name and the written settings of each table that a name stands for."""
    if not name:
        return [(study, "", {"title": ""}) for study in studies]
    found = [
        (study, key, written)
        for study in studies
        for key, written in _table_or_panels(_named_tables(study), name).items()
    ]
    if found:
        return found
    fix = "add it under 'tables:' in the config, and repeat `longboot run`"
    if known := dict.fromkeys(key for study in studies for key in _named_tables(study)):
        fix = suggest("", known)
    raise InputError(f"there is no table named '{name}'; {fix}")


def _table_or_panels(tables: Mapping[str, Any], name: str) -> dict[str, Any]:
    """Return the table of this name, or else its panels: 1A and 1B for 1."""
    if name in tables:
        return {name: tables[name]}
    return {key: table for key, table in tables.items() if key[:-1] == name and key[-1].isupper()}


def _choose(study: StoredStudy, spec: TableSpec, keys: Sequence[str]) -> ChosenTable:
    """Take the rows that a table shows. A key that only other studies have is empty in them."""
    summary = study.stored_summary
    summary = summary.reindex(columns=list(dict.fromkeys([*keys, *summary])), fill_value="")
    if spec.metrics:
        summary = summary[summary["metric"].isin(spec.metrics)]
    passes = pd.concat([matches(summary, only) for only in spec.filters], axis="columns")
    return ChosenTable(study, spec, summary[passes.any(axis="columns")])


def _require_match(selection: Selection, summaries: Sequence[pd.DataFrame]) -> None:
    """Refuse conditions that no row of these summaries meets."""
    if keys := list(selection.wanted):
        distinct = pd.concat(summary[keys] for summary in summaries).drop_duplicates()
        selection.require_match(distinct.to_dict("records"))
