"""Checking, before a run, that a config's tables and published values refer to its own cells."""

from collections.abc import Sequence
from pathlib import Path

from longboot.components.labels import Labels
from longboot.config.document import Problems
from longboot.config.published import OWN_COLUMNS, read_published
from longboot.config.tables import TableError, TableSpec, read_spec
from longboot.errors import InputError, suggest
from longboot.study.expansion import Study
from longboot.study.plan import Cell, Plan
from longboot.study.selection import Selection


def check_tables(study: Study) -> None:
    """Raise `InputError` with every table that the study's results could not fill."""
    document, problems = study.config.document, study.config.problems
    if (tables := document.get("tables")) is None:
        return
    if not isinstance(tables, dict):
        line = getattr(document, "lines", {}).get("tables", 0) or min(
            getattr(tables, "lines", []), default=0
        )
        problems.add(
            line, "tables", "expected names with their settings, such as 'main: {metric: bias}'"
        )
        raise problems.error()
    keys, rows = study.plan.columns(), _planned_rows(study)
    for name, written in tables.items():
        try:
            _require_rows(read_spec(name, written, keys), rows, keys)
        except TableError as error:
            line = getattr(written, "lines", {}).get(error.key) or getattr(tables, "lines", {}).get(
                name, 0
            )
            problems.add(line, f"tables.{name}.{error.key}".rstrip("."), error.message)
    problems.raise_if_any()


def _planned_rows(study: Study) -> list[Labels]:
    """The keys and the metric of each row that the summary will have."""
    rows = []
    for design in study.plan.designs:
        for cell in design.cells:
            rows += [design.labels | cell.labels | {"metric": name} for name in _may_report(cell)]
        rows += [
            design.labels | derived.labels | {"metric": derived.name} for derived in design.derived
        ]
    return rows


def _require_rows(spec: TableSpec, rows: Sequence[Labels], keys: Sequence[str]) -> None:
    if spec.metrics:
        known = dict.fromkeys(row["metric"] for row in rows)
        for metric in spec.metrics:
            if metric not in known:
                raise TableError("metric", f"no cell reports {metric}; {suggest(metric, known)}")
        rows = [row for row in rows if row["metric"] in spec.metrics]
    for only in spec.filters:
        conditions = [f"{key}={value}" for key, values in only.items() for value in values]
        try:
            Selection(conditions, [*keys, "metric"]).require_match(rows)
        except InputError as error:
            raise TableError("only", str(error)) from None


def check_published(path: Path, plan: Plan) -> None:
    """Refuse, before a run, a printed number that names no cell of the study or more than one."""
    published, problems, known = read_published(path), Problems(str(path)), plan.columns()
    for column in published.columns:
        if column not in known:
            problems.add(
                1, column, f"the study has no such key; {suggest(column, [*known, *OWN_COLUMNS])}"
            )
    problems.raise_if_any()
    metrics = _metrics_by_keys(plan, published.columns)
    for number in published.numbers:
        cell = ", ".join(
            f"{c}={key}" for c, key in zip(published.columns, number.keys, strict=True) if key
        )
        if number.keys not in metrics:
            problems.add(
                number.line,
                "",
                f"the study has no cell with {cell}; correct the row, or add the cell",
            )
        elif number.metric not in metrics[number.keys]:
            fix = suggest(number.metric, dict.fromkeys(metrics[number.keys]))
            problems.add(
                number.line, "metric", f"no cell with {cell} reports '{number.metric}'; {fix}"
            )
        elif metrics[number.keys].count(number.metric) > 1:
            problems.add(
                number.line, "", f"several cells have {cell}; add a column that tells them apart"
            )
    problems.raise_if_any()


def _metrics_by_keys(plan: Plan, columns: Sequence[str]) -> dict[tuple[str, ...], list[str]]:
    found: dict[tuple[str, ...], list[str]] = {}
    for design in plan.designs:
        rows = [(cell.labels, _may_report(cell)) for cell in design.cells]
        for labels, metrics in [*rows, *((row.labels, (row.name,)) for row in design.derived)]:
            labels = design.labels | labels
            found.setdefault(tuple(labels.get(column, "") for column in columns), []).extend(
                metrics
            )
    return found


def _may_report(cell: Cell) -> tuple[str, ...]:
    """An interval gets a row for `unbounded` only if some replication gives one."""
    return (
        (*cell.reports, "unbounded") if {"coverage", "width"} & set(cell.reports) else cell.reports
    )
