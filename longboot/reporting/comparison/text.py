"""A comparison with published values, for a terminal."""

from longboot.reporting.alignment import align
from longboot.reporting.comparison.verdicts import by_table, misses
from longboot.reporting.results import StoredStudy
from longboot.study.comparison import Comparison, headline

_SHOWN_MISSES = 10


def render_comparison(study: StoredStudy, comparison: Comparison) -> str:
    """Write a study's overall verdict, its counts by table, and its largest differences."""
    lines = [headline(study.name, comparison), "", *align(by_table(comparison))]
    if largest := misses(study, comparison)[:_SHOWN_MISSES]:
        lines += ["", "The largest differences (comparison.csv has them all):"]
    for row, cell in largest:
        ours = f"{float(row['value']):.4g}" if row["value"] else "none"
        numbers = f"published {row['published']}, ours {ours}, z = {float(row['z'] or 'nan'):.1f}"
        lines += [f"  table {row['table']}, {row['metric']}: {numbers}", f"    {cell}"]
    return "\n".join(lines)
