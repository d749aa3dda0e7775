"""Fitting output to its reader."""

import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from longboot.errors import LongbootWarning, inform


@contextmanager
def printed_warnings() -> Iterator[None]:
    """Print each of longboot's warnings as a plain line, whatever Python's filters say."""
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *details: Any) -> None:
        if issubclass(category, LongbootWarning):
            inform(f"warning: {message}")
        else:
            show_others(message, category, *details)

    with warnings.catch_warnings(action="always", category=LongbootWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def terminal_width() -> int:
    return shutil.get_terminal_size(fallback=(100, 24)).columns


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 10 else f"{seconds:.1f} seconds"
