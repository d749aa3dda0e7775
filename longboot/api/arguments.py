"""Turning Python arguments into what a config would hold."""

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from longboot import limits
from longboot.components.settings import whole_number
from longboot.errors import InputError

if TYPE_CHECKING:
    pass


def plain(value: Any) -> Any:
    """NumPy's numbers and arrays, tuples, ranges and paths, as a YAML file would give them."""
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, range) and len(value) > limits.MAX_CELLS:
        raise InputError(
            f"a range of {len(value):,} values is over the limit of {limits.MAX_CELLS:,} cells"
        )
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    return str(value) if isinstance(value, PathLike) else getattr(value, "__name__", value)


def checked_count(name: str, value: object, least: int, most: int) -> int:
    try:
        return whole_number(plain(value), least, most)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None
