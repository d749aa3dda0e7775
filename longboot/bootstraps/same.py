"""Building a bootstrap for one estimator, which it may take as its `prefilter` or its `pilot`.

Written as ``prefilter: same``, the bootstrap is the one that would name that estimator in full. It
has the same draws and the same records, and only its labels differ.
"""

from collections.abc import Mapping

from longboot.bootstraps.base import Bootstrap
from longboot.components.base import REGISTRY
from longboot.components.build import (
    Fault,
    SettingsError,
    build,
    find_kind,
    held_families,
    kinds_of,
)
from longboot.estimators import Estimator

SAME = "same"


def build_for(estimator: Estimator, spec: object, n: int) -> Bootstrap:
    """Build the bootstrap that a specification describes, for use with one estimator.

    Raises
    ------
    SettingsError
        If the specification has a fault, or says ``same`` where this estimator cannot serve.
    """
    families = settings_that_say_same(spec)
    faults = [
        Fault((key,), _why_not(estimator, family))
        for key, family in families.items()
        if not isinstance(estimator, family)
    ]
    if faults:
        raise SettingsError(Bootstrap.slot, faults)
    if isinstance(spec, Mapping):
        spec = {**spec, **dict.fromkeys(families, estimator)}
    bootstrap = build(Bootstrap, spec, n)
    bootstrap.rules.update(dict.fromkeys(families, SAME))
    return bootstrap.paired_with(estimator)


def settings_that_say_same(spec: object) -> dict[str, type[Estimator]]:
    """Return the family of estimators that each such setting takes, by the setting's key."""
    if not isinstance(spec, Mapping) or SAME in REGISTRY[Estimator.slot]:  # A plugin's name wins.
        return {}
    try:
        kind = find_kind(Bootstrap, spec.get("kind"))
    except ValueError:  # `build` reports it.
        return {}
    return {
        key: family
        for key, family in held_families(kind).items()
        if issubclass(family, Estimator) and spec.get(key) in (SAME, {"kind": SAME})
    }


def _why_not(estimator: Estimator, family: type[Estimator]) -> str:
    if estimator.slot != Estimator.slot:
        reason = f"is a {estimator.slot}, and estimates nothing"
    elif not estimator.target.measures_memory:
        reason = "does not estimate d"
    else:
        reason = "cannot be used here"
    example = "local_whittle" if "local_whittle" in kinds_of(family) else "whittle"
    return (
        f"{SAME} stands for {estimator.kind}, which {reason}; "
        f"name an estimator such as {example}, in a grid of its own if need be"
    )
