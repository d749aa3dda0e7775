"""Finding the design in which a test's null hypothesis holds, and which so gives its size."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from longboot.components.build import SettingsError, build
from longboot.components.labels import Labels, label_value
from longboot.components.settings import format_setting
from longboot.dgps import Dgp
from longboot.errors import InputError, suggest
from longboot.inference.hypothesis_tests import null_holds
from longboot.method import Method
from longboot.numerics.models import Model
from longboot.statistics import Statistic
from longboot.study.design_cells import DesignCells
from longboot.study.plan import Cell

_Items = frozenset[Any]
_NAME_IT = "name it with null_design, such as {size: 0} or {kind: arfima, d: 0}"


class NullDesigns:
    """Chooses the null design of each cell, among the designs of a study.

    Parameters
    ----------
    designs : sequence of DesignCells
        Every design, in the order of the summary.
    methods : mapping
        The study's methods, by their ids.
    """

    def __init__(self, designs: Sequence[DesignCells], methods: Mapping[str, Method]) -> None:
        self._designs = {frozenset(planned.labels.items()): planned for planned in designs}
        self._methods = methods
        self._truths: dict[str, Model] = {}
        self._under_null: dict[tuple[str, _Items], list[DesignCells]] = {}

    def holds(self, planned: DesignCells, cell: Cell) -> bool | None:
        """Tell whether a cell's null holds in a design, or return None if that is not known."""
        design, tested = planned.design, self._methods[cell.method].estimator
        if design.id not in self._truths:
            self._truths[design.id] = design.dgp.truth()
        truth = self._truths[design.id]
        if not isinstance(tested, Statistic):
            return null_holds(planned.labels | cell.labels, tested.true_value(truth, design.n))
        return tested.checked_null_holds(truth, design.n)

    def nearest(self, planned: DesignCells, cell: Cell) -> DesignCells:
        """Return the nearest design, of the same n, in which a cell's null is known to hold.

        Raises
        ------
        InputError
            If there is none or, for a statistic, if several are equally near.
        """
        if self.holds(planned, cell):
            return planned
        key = planned.labels["n"], frozenset(cell.labels.items())
        if key not in self._under_null:
            self._under_null[key] = [
                other
                for other in self._designs.values()
                if other.labels["n"] == key[0] and key[1] in other.cells and self.holds(other, cell)
            ]
        tested = self._methods[cell.method].estimator
        if isinstance(tested, Statistic):
            return _nearest_for_statistic(planned, self._under_null[key], tested)
        if found := _nearest_in_one_setting(planned, self._under_null[key]):
            return found
        raise InputError(
            "it needs each test in a design where its null is true; add a value to one of the "
            f"dgp's settings that makes the true {tested.target} {cell.labels['inference_h0']}, "
            f"or {_NAME_IT}"
        )

    def named(self, planned: DesignCells, cell: Cell, name: str | Mapping[str, Any]) -> DesignCells:
        """Return the design that ``null_design`` names for a cell.

        Parameters
        ----------
        planned, cell
            The design and its cell.
        name : str or mapping
            A whole DGP or, with no ``kind``, the settings to change in the design's own.

        Raises
        ------
        InputError
            If the study lacks that design or the cell in it, or the null is known to be false.
        """
        dgp, n = planned.design.dgp, planned.design.n
        if isinstance(name, str) or "kind" in name:
            try:
                labels = {"n": str(n)} | build(Dgp, name, n).labels("dgp")
            except SettingsError as error:
                raise InputError(f"null_design: {error.faults[0].message}") from None
            wanted = _describe(name)
        elif unknown := sorted(_as_labels(name, "dgp").keys() - planned.labels.keys()):
            if self.holds(planned, cell):
                return planned
            key = unknown[0].removeprefix("dgp_")
            raise InputError(
                f"null_design: {dgp.kind} has no setting '{key}'; give a whole DGP, with its "
                f"kind, or {suggest(key, dgp.settings())}"
            )
        else:
            labels = planned.labels | _as_labels(name, "dgp")
            wanted = f"{dgp} with {_describe(name)}"

        found, method = self._designs.get(frozenset(labels.items())), self._methods[cell.method]
        if found is None or frozenset(cell.labels.items()) not in found.cells:
            raise InputError(
                f"null_design: the study does not run {method} on {wanted} at n={n}; "
                "add that design, or name another"
            )
        if self.holds(found, cell) is False:
            raise InputError(
                f"null_design: the null of {method} is false in {found.design.dgp}; "
                "name a design where it is true, or leave null_design out"
            )
        return found


def _nearest_in_one_setting(
    planned: DesignCells, candidates: Sequence[DesignCells]
) -> DesignCells | None:
    """Return the nearest candidate that differs in just one setting: of several, the first."""
    own = planned.labels
    neighbours = [
        (_distance(own, other.labels, keys), list(own).index(keys[0]), number)
        for number, other in enumerate(candidates)
        if other.labels.keys() == own.keys()
        and len(keys := _differing(own, other.labels)) == 1
        and keys != ["dgp"]
    ]
    return candidates[min(neighbours)[-1]] if neighbours else None


def _nearest_for_statistic(
    planned: DesignCells, candidates: Sequence[DesignCells], statistic: Statistic
) -> DesignCells:
    """Prefer the same kind of DGP, then the fewest settings changed, then the least change."""
    if not candidates:
        raise InputError(
            f"it needs {statistic.kind} in a design where its null, {statistic.null.description}, "
            f"is known to hold at n={planned.design.n}; add one, or {_NAME_IT}"
        )
    own = planned.labels
    changes = [(other, _differing(own, other.labels)) for other in candidates]
    least = min(("dgp" in keys, len(keys)) for _, keys in changes)
    changes = [(other, keys) for other, keys in changes if ("dgp" in keys, len(keys)) == least]
    nearest = [other for other, _ in changes]
    # Distances along different settings cannot be compared.
    if len({tuple(keys) for _, keys in changes}) == 1:
        distances = [_distance(own, other.labels, keys) for other, keys in changes]
        shortest = min(distances)
        pairs = zip(nearest, distances, strict=True)
        nearest = [other for other, distance in pairs if math.isclose(distance, shortest)]
    if len(nearest) > 1:
        raise InputError(
            f"{nearest[0].design.dgp} and {nearest[1].design.dgp} could equally give the size of "
            f"{statistic.kind} for {planned.design.dgp}; choose one, and {_NAME_IT}"
        )
    return nearest[0]


def _differing(own: Labels, other: Labels) -> list[str]:
    """Return the key columns that two designs both have, with different values."""
    return [key for key, value in own.items() if other.get(key, value) != value]


def _distance(own: Labels, other: Labels, keys: Sequence[str]) -> float:
    """Return how far apart two designs' settings are, or infinity unless all are single numbers."""
    distance = math.hypot(*(label_value(own, key) - label_value(other, key) for key in keys))
    return math.inf if math.isnan(distance) else distance


def _as_labels(settings: Mapping[str, Any], prefix: str) -> Labels:
    """Return the key columns of some settings, which may hold those of an inner component."""
    labels: Labels = {}
    for key, value in settings.items():
        column = prefix if key == "kind" else f"{prefix}_{key}"
        is_nested = isinstance(value, Mapping)
        labels |= _as_labels(value, column) if is_nested else {column: format_setting(value)}
    return labels


def _describe(name: str | Mapping[str, Any]) -> str:
    """Write what ``null_design`` holds, as a config would."""
    if not isinstance(name, Mapping):
        return format_setting(name)
    return "{" + ", ".join(f"{key}: {_describe(value)}" for key, value in name.items()) + "}"
