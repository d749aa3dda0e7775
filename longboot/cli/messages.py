"""Fitting output to its reader."""

import re
import shutil
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, redirect_stdout
from typing import Any

from longboot.errors import LongbootWarning, inform, warn

_KEYWORD = re.compile(r'`(\w+)=(?:True|"(\w+)")?`')
"""How the API names an option: as `column=`, `calibrate=True` or `gaps="close"`."""


def printed_warnings() -> AbstractContextManager[None]:
    """Print each of longboot's warnings as a plain line, whatever Python's filters say."""
    return _diverted_warnings(lambda message: inform(f"warning: {message}"))


@contextmanager
def held_warnings() -> Iterator[list[str]]:
    """Collect longboot's warnings in a list, and issue those that are still in it at the end."""
    held: list[str] = []
    try:
        with _diverted_warnings(held.append):
            yield held
    finally:
        for message in held:
            warn(message)


def prints_to_stderr() -> AbstractContextManager[object]:
    """Send what a plugin prints to standard error, so that standard output holds results alone."""
    return redirect_stdout(sys.stderr)


def options_as_flags(message: str) -> str:
    """Reword a refusal from the API, so that it names flags in place of Python's keywords."""

    def flag(found: re.Match[str]) -> str:
        return f"--{found[1].replace('_', '-')} {found[2] or ''}".rstrip()

    return _KEYWORD.sub(flag, message)


@contextmanager
def _diverted_warnings(receive: Callable[[str], None]) -> Iterator[None]:
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *details: Any) -> None:
        if issubclass(category, LongbootWarning):
            receive(str(message))
        else:
            show_others(message, category, *details)

    with warnings.catch_warnings(action="always", category=LongbootWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def terminal_width() -> int:
    """Return the number of columns in the terminal, or 100 if there is no terminal."""
    return shutil.get_terminal_size(fallback=(100, 24)).columns
