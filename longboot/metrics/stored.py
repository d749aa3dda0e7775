"""The names by which a stored plan refers to the kinds of its derived rows.

A plan may be summarised where its plugins are not loaded. A plugin's metric must then stay empty,
and not be computed by a built-in of the same name.
"""

from longboot.components.base import BUILT_INS, is_built_in
from longboot.components.build import kinds_of
from longboot.metrics.base import Metric
from longboot.metrics.of_estimates import OfEstimates


def metrics_by_stored_name() -> dict[str, type[Metric]]:
    """Return every loaded kind that can compute a derived row, by its `stored_name`."""
    kinds = [*_built_ins().values(), *kinds_of(Metric).values()]
    return {stored_name(kind): kind for kind in kinds if not issubclass(kind, OfEstimates)}


def stored_name(kind: type[Metric]) -> str:
    """Return a kind's name, with a mark if a plan could also mean a built-in by it."""
    is_ambiguous = kind.kind in _built_ins() and not is_built_in(kind)
    return f"{kind.kind} (own)" if is_ambiguous else kind.kind


def _built_ins() -> dict[str, type[Metric]]:
    """Return the built-in kinds that give derived rows."""
    return {
        name: kind
        for name, kind in BUILT_INS[Metric.slot].items()
        if issubclass(kind, Metric) and not issubclass(kind, OfEstimates)
    }
