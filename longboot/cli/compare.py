from typing import TYPE_CHECKING

import typer

from longboot.cli.options import Folder
from longboot.errors import count, warn

if TYPE_CHECKING:
    from longboot.reporting.comparison import Comparison

_SHOWN_MISSES = 10


def compare(
    folder: Folder,
) -> None:
    """Compare results with a paper's printed numbers.

    Exits with status 1 if more of them differ than chance allows.
    """
    from longboot.execution.folder import find_studies
    from longboot.reporting import comparison as comparing
    from longboot.reporting.results import load_results

    passed = True
    for results in comparing.with_printed_numbers(map(load_results, find_studies(folder))):
        comparison = comparing.compare(results)
        print(comparing.headline(results.name, comparison), "", *_details(comparison), "", sep="\n")
        if comparison.not_run:
            warn(f"{count(comparison.not_run, 'printed number')} had no row in the summary to compare with")
        passed &= comparison.passes() and bool(
            results.manifest["only"] or not results.manifest["complete"] or not comparison.not_run
        )
    raise typer.Exit(0 if passed else 1)


def _details(comparison: "Comparison") -> list[str]:
    from longboot.reporting.text import align

    lines = align(comparison.by_table())
    if misses := comparison.misses():
        lines += ["", "The largest differences (comparison.csv has them all):"]
        for row, cell in misses[:_SHOWN_MISSES]:
            ours = f"{float(row['value']):.4g}" if row["value"] else "none"
            lines.append(
                f"  table {row['table']}, {row['metric']}: printed {row['published']}, "
                f"ours {ours}, z = {float(row['z'] or 'nan'):.1f}"
            )
            lines.append(f"    {cell}")
    return lines
