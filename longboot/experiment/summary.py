"""The rows of `summary.csv`."""

import functools
import math
from collections.abc import Callable, Iterator

import numpy as np

from longboot.components.build import kinds_of
from longboot.experiment.derived import Metric
from longboot.experiment.evaluation import Outcome
from longboot.experiment.metrics import CellResults
from longboot.experiment.plan import Cell, DesignPlan, Labels, Plan
from longboot.numerics.measures import Measure

VALUE_COLUMNS = ("metric", "value", "mcse", "replications", "failures")
_KEPT_REPLICATIONS = 2**21
_NO_VALUE = Measure(math.nan, np.full(2, math.nan), 0)


def summarise(
    design: DesignPlan,
    outcome_of: Callable[[Cell], Outcome],
    elsewhere: Callable[[str, str], CellResults | None] = lambda design, method: None,
) -> Iterator[Labels]:
    """A row for each cell and metric, then the derived rows. Those of an unknown kind have no value.

    `elsewhere` gives a method's results in another design, unless that was left out of the run.
    """
    longest = max(cell.replications for cell in design.cells)

    @functools.lru_cache(maxsize=max(1, _KEPT_REPLICATIONS // longest))
    def results(cell: Cell) -> CellResults:
        return CellResults.of(cell, outcome_of(cell))

    for cell in design.cells:
        for name, measure in results(cell).measures.items():
            yield design.labels | cell.labels | _values(name, measure, results(cell).failures)
    kinds = kinds_of(Metric)
    for row in design.derived:
        inputs = [results(cell) for cell in row.inputs]
        if row.null_design:
            null = inputs[0] if row.null_design == design.id else elsewhere(row.null_design, row.inputs[0].method)
            if null is None:
                continue
            inputs.append(null)
        measure = kinds[row.kind].combine(row.of, inputs) if row.kind in kinds else _NO_VALUE
        yield design.labels | row.labels | _values(row.name, measure, max(cell.failures for cell in inputs))


def unknown_metrics(plan: Plan) -> list[str]:
    """The kinds of derived metric that a stored plan names, and that are not installed here."""
    return sorted({row.kind for design in plan.designs for row in design.derived} - kinds_of(Metric).keys())


def spell_result(value: float) -> str:
    """Ten significant digits; empty where there is no value."""
    return "" if math.isnan(value) else f"{value + 0.0:.10g}"


def _values(name: str, measure: Measure, failures: int) -> Labels:
    numbers = (
        spell_result(measure.value),
        spell_result(measure.mcse),
        str(measure.replications),
        str(failures),
    )
    return dict(zip(VALUE_COLUMNS, (name, *numbers), strict=True))
