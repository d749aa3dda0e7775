"""Choosing cells or rows by `KEY=VALUE`."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence

from longboot.components.labels import find_column
from longboot.components.settings import normalise_setting
from longboot.errors import InputError
from longboot.study.expansion import Study
from longboot.study.plan import DesignPlan, Plan


class Selection:
    """Every key must match. A key that is given twice may match either value."""

    def __init__(self, conditions: Iterable[str], columns: Sequence[str]) -> None:
        self.wanted: dict[str, set[str]] = {}
        for condition in conditions:
            key, equals, value = condition.partition("=")
            if not equals:
                raise InputError(f"--only {condition} has no value; write KEY=VALUE, such as n=128")
            self.wanted.setdefault(find_column(key, columns), set()).add(normalise_setting(value))

    def matches(self, labels: Mapping[str, str]) -> bool:
        return all(labels.get(key, "") in values for key, values in self.wanted.items())

    def require_match(self, rows: Iterable[Mapping[str, str]]) -> None:
        """Refuse a value that no row has, and conditions that no row meets together."""
        present: dict[str, dict[str, None]] = {key: {} for key in self.wanted}
        matched = False
        for row in rows:
            matched = matched or self.matches(row)
            for key, values in present.items():
                values[row.get(key, "")] = None
        for key, values in present.items():
            for value in sorted(self.wanted[key] - values.keys()):
                raise InputError(
                    f"no cell has {key}={value}; choose from {', '.join(filter(None, values))}"
                )
        if not matched:
            raise InputError("no cell meets all the conditions together; drop one of them")


def select(study: Study, conditions: Sequence[str]) -> Study:
    """The matching cells with their estimators' own, and the derived metrics that those can give."""
    if not conditions:
        return study
    selection = Selection(conditions, study.plan.columns())
    selection.require_match(
        design.labels | cell.labels for design in study.plan.designs for cell in design.cells
    )
    designs = []
    for design in study.plan.designs:
        chosen = {cell for cell in design.cells if selection.matches(design.labels | cell.labels)}
        estimators = {(cell.estimator, _estimator_labels(cell.labels)) for cell in chosen}
        chosen |= {
            cell
            for cell in design.cells
            if (cell.method, _estimator_labels(cell.labels)) in estimators
        }
        if chosen:
            derived = [row for row in design.derived if chosen.issuperset(row.inputs)]
            designs.append(
                DesignPlan(
                    design.id, design.labels, [c for c in design.cells if c in chosen], derived
                )
            )
    return dataclasses.replace(study, plan=Plan(designs))


def _estimator_labels(labels: Mapping[str, str]) -> frozenset[tuple[str, str]]:
    return frozenset(item for item in labels.items() if item[0].startswith("estimator"))
