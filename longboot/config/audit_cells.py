"""What the audit's grids are made of: designs, and their crossings with methods that can run."""

import functools
import itertools
import json
import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component
from longboot.components.build import C, SettingsError, build, kinds_of
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.inference import Inference

Spec = dict[str, Any]
"""A kind with its settings, as a config writes them."""
Design = tuple[int, Spec]
"""A sample size and a DGP."""
Cell = dict[str, Any]
"""One value for each key of a grid."""

LONG, SHORT = 1000, 100
"""The lengths of the series. Claims of validity are made for the long ones."""
_SHORT_MEMORY: tuple[Spec, ...] = ({"ar": -0.6}, {"ar": 0.6}, {"ma": -0.5}, {"ma": 0.5})


def noise(*memories: float, n: int = LONG, **settings: Any) -> list[Design]:
    """Return a design of fractional noise for each d, with any further settings of the DGP."""
    return [(n, {"kind": "arfima", "d": d, **settings}) for d in memories]


def from_zero(*memories: float) -> list[Design]:
    """Return a design of fractional noise that starts from zero for each d."""
    return noise(*memories, start="zero")


def harder_designs(d: float) -> list[Design]:
    """Return the designs that no claim is made for: short memory, and a short series."""
    with_terms = (noise(d, **terms) for terms in _SHORT_MEMORY)
    return [*itertools.chain.from_iterable(with_terms), *noise(d, n=SHORT)]


def cross(
    designs: Iterable[Design],
    estimators: Sequence[str | Spec],
    bootstraps: Sequence[str | Spec | None],
    inferences: Sequence[str],
) -> Iterator[Cell]:
    """Yield each combination that can run, and whose target the design defines."""
    for (n, dgp), spec, given in itertools.product(designs, estimators, bootstraps):
        estimator, process = try_build(Estimator, spec, n), try_build(Dgp, dgp, n)
        if estimator is None or process is None:
            continue
        truth = estimator.true_value(process.truth(), n)
        if math.isnan(truth) or not estimator.is_valid_at(dgp["d"]):
            continue
        cell: Cell = {"n": n, "dgp": dgp, "estimator": spec}
        bootstrap = None
        if given is not None:
            cell["bootstrap"] = _around_a_trend(given) if estimator.target.measures_trend else given
            bootstrap = try_build(Bootstrap, cell["bootstrap"], n)
            if bootstrap is None or bootstrap.cannot_serve(estimator):
                continue
        for kind in inferences:
            is_test = "h0" in kinds_of(Inference)[kind].model_fields
            written = {"kind": kind, "h0": round(float(truth), 12)} if is_test else kind
            inference = try_build(Inference, written, n)
            if inference is not None and not inference.cannot_serve(estimator, bootstrap):
                yield cell | {"inference": written}


def _around_a_trend(bootstrap: str | Spec) -> Spec:
    spec: Spec = {"kind": bootstrap} if isinstance(bootstrap, str) else bootstrap
    has_centre = "centre" in kinds_of(Bootstrap)[spec["kind"]].model_fields
    return spec | {"centre": "trend"} if has_centre else spec


def try_build(family: type[C], spec: str | Spec, n: int) -> C | None:
    """Return a component, or None if its kind does not take these settings."""
    component: C | None = _built_from_text(family, json.dumps(spec), n)
    return component


@functools.cache
def _built_from_text(family: type[Component], spec: str, n: int) -> Any:
    try:
        return build(family, json.loads(spec), n)
    except SettingsError:
        return None


def merge_axis(cells: Iterable[Cell], key: str) -> list[Cell]:
    """Join the cells that differ in one key alone, which becomes an axis."""
    merged: dict[str, Cell] = {}
    for cell in cells:
        others = json.dumps({name: value for name, value in cell.items() if name != key})
        if key not in cell:
            merged[others] = cell
            continue
        axis = merged.setdefault(others, cell | {key: []})[key]
        if cell[key] not in axis:
            axis.append(cell[key])
    return list(merged.values())
