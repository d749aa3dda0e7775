"""Checking the arguments of a Python call, and turning them into what a config would hold."""

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, TypeAlias

import numpy as np

from longboot import limits
from longboot.components.base import REGISTRY
from longboot.components.settings import whole_number
from longboot.errors import InputError

Seed: TypeAlias = (
    "int | Sequence[int] | np.integer | np.random.Generator | np.random.BitGenerator"
    " | np.random.SeedSequence | None"
)


def plain(value: Any, slot: str | None = None) -> Any:
    """Return a Python value as a YAML file would give it.

    Arrays, tuples and ranges become lists, paths become text, and a decorated function or a
    component's class becomes the name of its kind.

    Parameters
    ----------
    value : object
        A config, or any part of one.
    slot : str, optional
        The slot, such as "estimator", in which the value stands.

    Raises
    ------
    InputError
        If it holds a function that is not registered, whose name could stand for something else.
    """
    if isinstance(value, Mapping):
        slots = {"kind": slot} | {name: name for name in REGISTRY}
        return {str(key): plain(item, slots.get(key)) for key, item in value.items()}
    if is_function(value):
        return _required_kind(value, slot)
    if isinstance(value, np.floating):
        return float(value)
    if hasattr(value, "tolist"):
        return plain(value.tolist(), slot)
    if isinstance(value, range) and len(value) > limits.MAX_CELLS:
        raise InputError(
            f"a range of {len(value):,} values is over the limit of {limits.MAX_CELLS:,} cells"
        )
    if isinstance(value, list | tuple | range):
        return [plain(item, slot) for item in value]
    return str(value) if isinstance(value, PathLike) else value


def is_function(value: object) -> bool:
    """Tell whether a value is a function or a class, and not a component that is already built."""
    return callable(value) and (isinstance(value, type) or not hasattr(value, "fingerprint"))


def registered_kind(function: object, slot: str | None = None) -> str | None:
    """Return the kind under which this very function or class is registered, if there is one."""
    originals = (function, getattr(function, "py_func", function))  # Numba wraps a function.
    for kinds in [REGISTRY[slot]] if slot else REGISTRY.values():
        for name, kind in kinds.items():
            if any(getattr(kind, "function", kind) is original for original in originals):
                return name
    return None


def checked_count(name: str, value: object, least: int, most: int) -> int:
    """Return an argument as a whole number from `least` to `most`, or raise `InputError`."""
    try:
        return whole_number(plain(value), least, most)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def checked_seed(seed: Any) -> int:
    """Return the whole number that names a call's random streams.

    A whole number stands for itself. Anything else that `numpy.random.default_rng` takes gives 64
    random bits, so a generator that is passed twice gives different draws.
    """
    fix = "use a whole number, a NumPy generator, or None for new draws each time"
    seed = seed.tolist() if isinstance(seed, np.ndarray | np.generic) else seed
    if type(seed) is int:
        return seed
    try:
        if isinstance(seed, bool):
            raise TypeError
        rng = np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise InputError(f"seed: {seed!r:.60} is not a seed; {fix}") from None
    return int(seed) if isinstance(seed, int) else int(rng.integers(2**64, dtype=np.uint64))


def _required_kind(function: Any, slot: str | None) -> str:
    if (kind := registered_kind(function, slot)) is None:
        name, decorator = getattr(function, "__name__", repr(function)), slot or "estimator"
        raise InputError(
            f"your function {name} is not a registered {slot or 'component'}, which it must be "
            f"here; mark it with @longboot.plugin.{decorator}, under a name of its own"
        )
    return kind
