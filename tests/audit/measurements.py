"""The intervals and tests of the committed audit, each with the method and design it belongs to."""

import functools
import math
from dataclasses import dataclass
from pathlib import Path

from longboot.config.audit_cells import LONG
from longboot.config.loading import load_config
from longboot.files import read_csv
from longboot.method import Method
from longboot.study.design import Design
from longboot.study.expansion import expand
from longboot.study.summary import VALUE_COLUMNS
from longboot.study.validity import circumstances_of

ROOT = Path(__file__).parents[2]
SUMMARY = ROOT / "results" / "reference" / "audit" / "summary.csv"
LEAST_COVERAGE = 0.88


@dataclass(frozen=True)
class Measurement:
    """How often a 95% interval covered, or a 5% test kept a true null. It is NaN if not run."""

    method: Method
    design: Design
    coverage: float
    mcse: float
    failed: float
    """The share of the series on which the method gave no result."""

    @property
    def d(self):
        return self.design.dgp.d

    @property
    def is_long_noise(self):
        dgp = self.design.dgp
        return self.design.n >= LONG and not any((*dgp.ar, *dgp.ma))

    @functools.cached_property
    def is_quiet(self):
        return self.method.is_valid_at(self.d, circumstances_of(self.design))

    @property
    def keeps_its_level(self):
        return self.coverage + 2 * self.mcse >= LEAST_COVERAGE

    def __str__(self):
        return f"{self.method} on {self.design.dgp}, n={self.design.n}: {self.coverage:.3f}"


def key_of(labels):
    return frozenset(
        (key, text) for key, text in labels.items() if text and key not in VALUE_COLUMNS
    )


@functools.cache
def measurements(summary=SUMMARY):
    """Return a measurement for each interval and test that today's audit plans."""
    rows = {
        key_of(row): row for row in read_csv(summary) if row["metric"] in ("coverage", "rejection")
    }
    study = expand(load_config("audit"))
    return [
        _measurement(
            study.methods[cell.method],
            study.designs[plan.id],
            rows.get(key_of(plan.labels | cell.labels)),
        )
        for plan in study.plan.designs
        for cell in plan.cells
        if {"coverage", "rejection"} & set(cell.reports)
    ]


def _measurement(method, design, row):
    if row is None or not row["value"]:
        return Measurement(method, design, math.nan, math.nan, math.nan)
    is_test = row["metric"] == "rejection"
    assert not is_test or row["null_holds"] == "true", row
    value, failures = float(row["value"]), int(row["failures"])
    failed = failures / (failures + int(row["replications"]))
    return Measurement(method, design, 1 - value if is_test else value, float(row["mcse"]), failed)
