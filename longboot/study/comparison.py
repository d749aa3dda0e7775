"""Judging a summary against the values that a paper publishes."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

from longboot.components.labels import Labels
from longboot.config.published import Published, PublishedValue
from longboot.inference.scoring import PROPORTIONS
from longboot.study.summary import VALUE_COLUMNS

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

    def allowed(self) -> int:
        """How many cells may differ by chance."""
        return math.floor(CHANCE_SHARE * (len(self.rows) - self.verdicts()["explained"]))

    def passes(self) -> bool:
        return self.verdicts()["differs"] <= self.allowed()


def compare(summary: Sequence[Labels], published: Published) -> Comparison:
    """Judge each published value against its row of a summary.

    Parameters
    ----------
    summary : sequence of dict
        The rows as ``summary.csv`` writes them, each with every column.
    published : Published
        The paper's values.
    """
    ours = {
        (*(row.get(column, "") for column in published.columns), row["metric"]): row
        for row in summary
    }
    rows = [
        {key: row[key] for key in row if key not in VALUE_COLUMNS} | _judge(number, row)
        for number in published.numbers
        if (row := ours.get((*number.keys, number.metric)))
    ]
    return Comparison(rows, len(published.numbers) - len(rows))


def headline(name: str, comparison: Comparison) -> str:
    verdicts, total = comparison.verdicts(), len(comparison.rows)
    if total == 0:
        return f"{name}: none of the printed numbers was run."
    return (
        f"{name}: {verdicts['agrees']} of {total} printed numbers agree ({verdicts['agrees'] / total:.1%}); "
        f"{verdicts['explained']} explained; {verdicts['differs']} differ, "
        f"{'within' if comparison.passes() else 'more than'} the {comparison.allowed()} that chance allows."
    )


def z_score(printed: PublishedValue, value: float, mcse: float, replications: int) -> float:
    """The difference over its standard error, from both studies' Monte Carlo error and the print's rounding."""
    theirs = printed.replications or replications
    variance = mcse**2 * (1 + replications / theirs)
    if (
        printed.metric in PROPORTIONS and 0 <= printed.value <= 1
    ):  # pooled, as ours may be exactly 0 or 1
        pooled = (value * replications + printed.value * theirs) / (replications + theirs)
        variance = pooled * (1 - pooled) * (1 / replications + 1 / theirs)
    return (value - printed.value) / math.sqrt(variance + printed.last_digit**2 / 12)


def _judge(printed: PublishedValue, row: Labels) -> Labels:
    z = math.nan
    if row["value"] and row["mcse"]:
        z = z_score(printed, float(row["value"]), float(row["mcse"]), int(row["replications"]))
    verdict = (
        "agrees"
        if abs(z) <= Z_LIMIT
        else "explained"
        if printed.explanation and not math.isnan(z)
        else "differs"
    )
    note = "; ".join(
        filter(None, [printed.explanation if verdict == "explained" else "", printed.note])
    )
    values = (
        printed.metric,
        printed.table,
        printed.text,
        row["value"],
        row["mcse"],
        "" if math.isnan(z) else f"{z:.3f}",
    )
    return dict(zip(COMPARISON_COLUMNS, (*values, verdict, note), strict=True))
