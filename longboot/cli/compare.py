from typing import TYPE_CHECKING

import typer

from longboot.cli.options import Folder
from longboot.errors import plural, warn

if TYPE_CHECKING:
    from longboot.study.comparison import Comparison

_SHOWN_MISSES = 10


def compare(
    folder: Folder,
) -> None:
    """Compare results with a paper's printed numbers.

    Exits with status 1 if more of them differ than chance allows.
    """
    from longboot.execution.folder import find_studies
    from longboot.reporting.comparison import judging as comparing
    from longboot.reporting.results import load_study
    from longboot.study.comparison import headline

    passed = True
    for results in comparing.with_printed_numbers(map(load_study, find_studies(folder))):
        comparison = comparing.compare(results)
        print(headline(results.name, comparison), "", *_details(comparison), "", sep="\n")
        if comparison.not_run:
            warn(
                f"{plural(comparison.not_run, 'printed number')} had no row in the summary to compare with"
            )
        passed &= comparison.passes() and bool(
            results.manifest["only"] or not results.manifest["complete"] or not comparison.not_run
        )
    raise typer.Exit(0 if passed else 1)


def _details(comparison: "Comparison") -> list[str]:
    from longboot.reporting.comparison.judging import by_table, misses
    from longboot.reporting.tables.text import align

    lines = align(by_table(comparison))
    if largest := misses(comparison):
        lines += ["", "The largest differences (comparison.csv has them all):"]
        for row, cell in largest[:_SHOWN_MISSES]:
            ours = f"{float(row['value']):.4g}" if row["value"] else "none"
            lines.append(
                f"  table {row['table']}, {row['metric']}: printed {row['published']}, "
                f"ours {ours}, z = {float(row['z'] or 'nan'):.1f}"
            )
            lines.append(f"    {cell}")
    return lines
