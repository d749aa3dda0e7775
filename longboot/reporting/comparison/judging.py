"""Our numbers beside a paper's."""

from collections.abc import Iterable

from longboot.components.labels import Labels, natural
from longboot.config.published import read_published
from longboot.errors import InputError
from longboot.files import read_csv
from longboot.reporting.results import StoredStudy
from longboot.reporting.tables.naming import SlotNames
from longboot.study import comparison as comparing
from longboot.study.comparison import Comparison


def has_printed_numbers(results: StoredStudy) -> bool:
    return results.folder.published.exists() or results.folder.comparison.exists()


def with_printed_numbers(studies: Iterable[StoredStudy]) -> list[StoredStudy]:
    if found := [results for results in studies if has_printed_numbers(results)]:
        return found
    raise InputError(
        "there is nothing to compare with; name a CSV of printed numbers under `published:` and run again"
    )


def compare(results: StoredStudy) -> Comparison:
    """Compare with the folder's published values, or read its ``comparison.csv`` if it has none."""
    folder = results.folder
    if not folder.published.exists():
        return Comparison(read_csv(folder.comparison))
    return comparing.compare(results.rows, read_published(folder.published))


def by_table(comparison: Comparison) -> list[list[str]]:
    """A header, then the verdicts counted for each printed table."""
    lines = [["table", "compared", "agree", "explained", "differ"]]
    for table in sorted({row["table"] for row in comparison.rows}, key=natural):
        found = comparison.verdicts(table)
        lines.append(
            [
                table,
                *map(str, [found.total(), found["agrees"], found["explained"], found["differs"]]),
            ]
        )
    return lines


def misses(comparison: Comparison) -> list[tuple[Labels, str]]:
    """The rows that differ, the furthest first, each with a short name for its cell."""
    rows = [row for row in comparison.rows if row["verdict"] == "differs"]
    if not rows:
        return []
    names = [
        SlotNames(slot, comparison.rows) for slot in ("dgp", "estimator", "bootstrap", "inference")
    ]
    return [
        (row, ", ".join(filter(None, [f"n={row['n']}", *(name(row) for name in names)])))
        for row in sorted(rows, key=lambda row: -abs(float(row["z"] or "inf")))
    ]
