"""An analysis, and its forms for other programs."""

import csv
import io
import json
import math
from dataclasses import dataclass
from typing import Any

from longboot.analysis.calibration import Calibration
from longboot.analysis.findings import FIELDS, Finding, under_independence
from longboot.components.labels import SLOTS, slot_of
from longboot.sample import Sample
from longboot.series.reading import Series


@dataclass(frozen=True)
class Analysis:
    series: Series
    sample: Sample
    findings: list[Finding]
    warnings: list[str]
    calibration: Calibration | None = None

    def if_independent(self) -> dict[str, dict[str, float]]:
        """For the mean and the slope, where they were asked for, at the level of their first interval."""
        levels: dict[str, float] = {}
        for finding in self.findings:
            method = finding.method
            if method.estimator.target in ("mean", "slope") and finding.has_interval:
                levels.setdefault(method.estimator.target, getattr(method.inference, "level", 0.95))
        return {
            target: under_independence(self.sample, target, level)
            for target, level in levels.items()
        }

    def rows(self) -> list[dict[str, Any]]:
        """A row for each method: the summary's key columns, then the numbers. What does not apply is None."""
        labels = [{"n": str(self.sample.n)} | finding.method.labels() for finding in self.findings]
        keys = dict.fromkeys(
            [*(slot for slot in SLOTS if slot != "dgp"), *(key for row in labels for key in row)]
        )
        numbers = [finding.numbers | self._performance(finding) for finding in self.findings]
        fields = dict.fromkeys(
            [*FIELDS, *(name for row in numbers for name in row if name != "rejection")]
        )
        columns = [*sorted(keys, key=lambda key: SLOTS.index(slot_of(key))), *fields]
        return [
            {column: (own | found).get(column) for column in columns}
            for own, found in zip(labels, numbers, strict=True)
        ]

    def _performance(self, finding: Finding) -> dict[str, float]:
        performance = self.calibration and self.calibration.performance.get(finding.method)
        return (
            {name: value for name, value in vars(performance).items() if not math.isnan(value)}
            if performance
            else {}
        )


def as_csv(analysis: Analysis) -> str:
    rows, output = analysis.rows(), io.StringIO()
    writer = csv.DictWriter(output, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return output.getvalue().rstrip("\n")


def as_json(analysis: Analysis) -> str:
    """JSON has no infinity, so an unbounded interval has null limits, and a warning says so."""
    series, calibration = analysis.series, analysis.calibration
    rows = [
        {
            key: None if isinstance(value, float) and math.isinf(value) else value
            for key, value in row.items()
        }
        for row in analysis.rows()
    ]
    document = {
        "source": series.source,
        "column": series.column,
        "n": series.values.size,
        "notes": series.notes,
        "results": [row | {"n": series.values.size} for row in rows],
        "if_independent": analysis.if_independent(),
        "warnings": analysis.warnings,
    }
    if calibration:
        document["calibration"] = {
            "dgp": calibration.dgp,
            "replications": calibration.replications,
            "config": str(calibration.config),
        }
    return json.dumps(document, indent=1, allow_nan=False)
