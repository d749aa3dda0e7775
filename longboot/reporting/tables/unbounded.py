"""The share of unbounded intervals that a mean width leaves out, for whatever shows that width."""

from collections.abc import Iterable, Iterator

import pandas as pd

from longboot.components.labels import Labels
from longboot.reporting.results import StoredStudy
from longboot.reporting.tables.pivot import as_rows, is_design_key

LEFT_OUT = "left_out"
"""The column that `with_left_out` adds."""
DAGGER = "†"

_Key = tuple[str, ...]


def with_left_out(rows: pd.DataFrame, study: StoredStudy) -> pd.DataFrame:
    """Add the share of intervals that each of a study's rows leaves out as unbounded.

    It is 0 unless the row is a width, or is derived from widths. A derived row has the greatest
    share among its cells, of which a baseline is one.
    """
    shares = _shares(study)
    if not shares:
        return rows.assign(**{LEFT_OUT: 0.0})
    keys = map(tuple, rows[[*study.key_columns, "metric"]].to_numpy(object))
    return rows.assign(**{LEFT_OUT: [shares.get(key, 0.0) for key in keys]})


def unbounded_note(shares: Iterable[float]) -> str:
    """Say in a sentence what some widths leave out, or return "" if they leave out nothing."""
    positive = sorted(share for share in shares if share > 0)
    if not positive:
        return ""
    span = " to ".join(dict.fromkeys(map(percentage, (positive[0], positive[-1]))))
    return (
        f"A width is the mean over the bounded intervals alone, and {span} were unbounded "
        "(see the metric unbounded)."
    )


def percentage(share: float) -> str:
    """Write a share as a percentage, without rounding it to none or to all."""
    if 0 < share < 0.01:
        return "under 1%"
    return "over 99%" if 0.99 < share < 1 else f"{share:.0%}"


def _shares(study: StoredStudy) -> dict[_Key, float]:
    """Return the shares that are not 0, by the key columns and the metric of their rows."""
    summary, keys = study.stored_summary, study.key_columns
    unbounded = summary[(summary["metric"] == "unbounded") & (summary["value"] > 0)]
    of_cell = {_key(row, keys): row["value"] for row in as_rows(unbounded)}
    if not of_cell:
        return {}
    shares = {(*cell, "width"): share for cell, share in of_cell.items()}
    derived = _planned_rows(study) if study.folder.plan.exists() else _apparent_rows(study)
    for row, cells in derived:
        shares[row] = max(of_cell.get(cell, 0.0) for cell in cells)
    return shares


def _planned_rows(study: StoredStudy) -> Iterator[tuple[_Key, list[_Key]]]:
    """Yield each row that is derived from widths, with the cells that it is computed from."""
    keys = study.key_columns
    for design in study.folder.read_plan().designs:
        for row in design.derived:
            if row.of == "width":
                cells = [_key(design.labels | cell.labels, keys) for cell in row.inputs]
                yield (*_key(design.labels | row.labels, keys), row.name), cells


def _apparent_rows(study: StoredStudy) -> Iterator[tuple[_Key, list[_Key]]]:
    """Stand in for `_planned_rows` in a folder that has a summary and no plan.

    Such a row is known by its usual name. It has the replications of the cell with the fewest
    bounded intervals, and that finds its baseline.
    """
    summary, keys = study.stored_summary, study.key_columns
    alike = [*filter(is_design_key, keys), "replications"]
    widths: dict[_Key, list[_Key]] = {}
    for row in as_rows(summary[summary["metric"] == "width"]):
        widths.setdefault(_key(row, alike), []).append(_key(row, keys))
    for row in as_rows(summary[summary["metric"].str.startswith("width_")]):
        cell = _key(row, keys)
        yield (*cell, row["metric"]), [cell, *widths.get(_key(row, alike), [])]


def _key(labels: Labels, keys: Iterable[str]) -> _Key:
    return tuple(labels.get(key, "") for key in keys)
