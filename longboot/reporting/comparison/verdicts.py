"""Finding, counting and ranking the verdicts on a stored study's published values."""

from collections.abc import Iterable

from longboot.components.labels import Labels, natural_sort_key
from longboot.config.published import read_published
from longboot.errors import InputError
from longboot.files import read_csv
from longboot.reporting.results import StoredStudy
from longboot.reporting.tables.naming import SlotNames
from longboot.reporting.tables.pivot import as_rows
from longboot.study.comparison import Comparison
from longboot.study.comparison import compare as compare_rows
from longboot.study.summary import format_result


def has_published_values(study: StoredStudy) -> bool:
    """Tell whether a study's folder has published values, or a finished comparison with some."""
    return study.folder.published.exists() or study.folder.comparison.exists()


def with_published_values(studies: Iterable[StoredStudy]) -> list[StoredStudy]:
    """Return the studies that have published values, and raise `InputError` if none has."""
    if found := list(filter(has_published_values, studies)):
        return found
    fix = "name a CSV of published values under `published:` and run again"
    raise InputError(f"there is nothing to compare with; {fix}")


def compare(study: StoredStudy) -> Comparison:
    """Compare with the folder's published values, or read its ``comparison.csv`` if it has none."""
    folder, summary = study.folder, study.stored_summary
    if not folder.published.exists():
        return Comparison(read_csv(folder.comparison))
    written = {name: summary[name].map(format_result) for name in ("value", "mcse")}
    written["replications"] = summary["replications"].astype(str)
    return compare_rows(as_rows(summary.assign(**written)), read_published(folder.published))


def reproduces(study: StoredStudy, comparison: Comparison) -> bool:
    """Tell whether a study agrees with its paper.

    No more values may differ than chance allows. A study that ran whole must also have a result
    for every published value.
    """
    is_partial = bool(study.manifest["only"]) or not study.manifest["complete"]
    return comparison.passes() and (is_partial or not comparison.not_run)


def by_table(comparison: Comparison) -> list[list[str]]:
    """Return a header, and then a line of counts for each of the paper's tables."""
    lines = [["table", "compared", "agree", "explained", "differ"]]
    for table in sorted({row["table"] for row in comparison.rows}, key=natural_sort_key):
        found = comparison.verdicts(table)
        counts = [found.total(), found["agrees"], found["explained"], found["differs"]]
        lines.append([table, *map(str, counts)])
    return lines


def misses(comparison: Comparison) -> list[tuple[Labels, str]]:
    """Return the rows that differ, the furthest first, each with a short name for its cell."""
    rows = [row for row in comparison.rows if row["verdict"] == "differs"]
    if not rows:
        return []
    slots = ("dgp", "estimator", "bootstrap", "inference")
    names = [SlotNames(slot, comparison.rows) for slot in slots]
    return [
        (row, ", ".join(filter(None, [f"n={row['n']}", *(name(row) for name in names)])))
        for row in sorted(rows, key=lambda row: -abs(float(row["z"] or "inf")))
    ]
