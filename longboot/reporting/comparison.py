"""Our numbers beside a paper's."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import NormalDist

from longboot.errors import InputError
from longboot.experiment.metrics import PROPORTIONS
from longboot.experiment.plan import Labels, natural
from longboot.files import read_csv, write_csv
from longboot.reporting.naming import SlotNames
from longboot.reporting.published import Printed, read_published
from longboot.reporting.results import Results

Z_LIMIT = 3
CHANCE_SHARE = 2 * NormalDist().cdf(-Z_LIMIT) / 0.05
"""The share of cells, 5.4%, that may differ by chance.

Cells of one design move together, so misses come in clusters and a binomial bound would be too strict.
By Markov's inequality, a correct study exceeds this share less than 1 time in 20, whatever the dependence.
"""
COMPARISON_COLUMNS = ("metric", "table", "published", "value", "mcse", "z", "verdict", "note")


@dataclass(frozen=True)
class Comparison:
    rows: list[Labels]
    """Those of `comparison.csv`."""
    not_run: int = 0
    """Printed numbers that the summary has no row for."""

    def verdicts(self, table: str | None = None) -> Counter[str]:
        return Counter(row["verdict"] for row in self.rows if table in (None, row["table"]))

    def by_table(self) -> list[list[str]]:
        """A header, then the verdicts counted for each printed table."""
        lines = [["table", "compared", "agree", "explained", "differ"]]
        for table in sorted({row["table"] for row in self.rows}, key=natural):
            found = self.verdicts(table)
            lines.append([table, *map(str, [found.total(), found["agrees"], found["explained"], found["differs"]])])
        return lines

    def misses(self) -> list[tuple[Labels, str]]:
        """The rows that differ, the furthest first, each with a short name for its cell."""
        rows = [row for row in self.rows if row["verdict"] == "differs"]
        if not rows:
            return []
        names = [SlotNames(slot, self.rows) for slot in ("dgp", "estimator", "bootstrap", "inference")]
        return [
            (row, ", ".join(filter(None, [f"n={row['n']}", *(name(row) for name in names)])))
            for row in sorted(rows, key=lambda row: -abs(float(row["z"] or "inf")))
        ]

    def allowed(self) -> int:
        """How many cells may differ by chance."""
        return math.floor(CHANCE_SHARE * (len(self.rows) - self.verdicts()["explained"]))

    def passes(self) -> bool:
        return self.verdicts()["differs"] <= self.allowed()


def compare(results: Results) -> Comparison:
    """From the folder's printed numbers or, where only it was kept, from its `comparison.csv`."""
    folder = results.folder
    if not folder.published.exists():
        return Comparison(read_csv(folder.comparison))
    published = read_published(folder.published)
    ours = {(*(row.get(column, "") for column in published.columns), row["metric"]): row for row in results.rows}
    keys = results.key_columns
    rows = [
        {column: row[column] for column in keys} | _judge(number, row)
        for number in published.numbers
        if (row := ours.get((*number.keys, number.metric)))
    ]
    return Comparison(rows, len(published.numbers) - len(rows))


def has_printed_numbers(results: Results) -> bool:
    return results.folder.published.exists() or results.folder.comparison.exists()


def write_comparison(results: Results, comparison: Comparison) -> None:
    write_csv(results.folder.comparison, [*results.key_columns, *COMPARISON_COLUMNS], comparison.rows)


def with_printed_numbers(studies: Iterable[Results]) -> list[Results]:
    if found := [results for results in studies if has_printed_numbers(results)]:
        return found
    raise InputError(
        "there is nothing to compare with; name a CSV of printed numbers under `published:` and run again"
    )


def headline(name: str, comparison: Comparison) -> str:
    verdicts, total = comparison.verdicts(), len(comparison.rows)
    if total == 0:
        return f"{name}: none of the printed numbers was run."
    return (
        f"{name}: {verdicts['agrees']} of {total} printed numbers agree ({verdicts['agrees'] / total:.1%}); "
        f"{verdicts['explained']} explained; {verdicts['differs']} differ, "
        f"{'within' if comparison.passes() else 'more than'} the {comparison.allowed()} that chance allows."
    )


def z_score(printed: Printed, value: float, mcse: float, replications: int) -> float:
    """The difference over its standard error, from both studies' Monte Carlo error and the print's rounding."""
    theirs = printed.replications or replications
    variance = mcse**2 * (1 + replications / theirs)
    if printed.metric in PROPORTIONS and 0 <= printed.value <= 1:  # pooled, as ours may be exactly 0 or 1
        pooled = (value * replications + printed.value * theirs) / (replications + theirs)
        variance = pooled * (1 - pooled) * (1 / replications + 1 / theirs)
    return (value - printed.value) / math.sqrt(variance + printed.last_digit**2 / 12)


def _judge(printed: Printed, row: Labels) -> Labels:
    z = math.nan
    if row["value"] and row["mcse"]:
        z = z_score(printed, float(row["value"]), float(row["mcse"]), int(row["replications"]))
    verdict = (
        "agrees" if abs(z) <= Z_LIMIT else "explained" if printed.explanation and not math.isnan(z) else "differs"
    )
    note = "; ".join(filter(None, [printed.explanation if verdict == "explained" else "", printed.note]))
    values = (
        printed.metric,
        printed.table,
        printed.text,
        row["value"],
        row["mcse"],
        "" if math.isnan(z) else f"{z:.3f}",
    )
    return dict(zip(COMPARISON_COLUMNS, (*values, verdict, note), strict=True))
