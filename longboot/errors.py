"""The errors and warnings that a user is meant to read. Anything else that is raised is a bug."""

import difflib
import errno
import inspect
import sys
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input, found before any work is done. The message names the cause and the fix."""


class RunError(RuntimeError):
    """The work could not be finished. The message says why, and how to go on."""


class LongbootWarning(UserWarning):
    """The work was done, but its result may mislead. The message says why."""


def stops_the_run(error: Exception) -> bool:
    """Tell whether an error says nothing about a replication, and so must not be recorded.

    A lack of memory or of disk space is such an error, and so is bad input.
    """
    full = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    disk_is_full = isinstance(error, OSError) and error.errno in full
    return disk_is_full or isinstance(error, MemoryError | InputError)


def inform(message: str) -> None:
    """Print progress on standard error, so that standard output holds results alone."""
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    """Issue a `LongbootWarning` that points at the user's own line of code."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "longboot":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, LongbootWarning, stacklevel=level)


def suggest(word: object, choices: Iterable[str]) -> str:
    """Return the fix for a misspelt word: the nearest choice, or else all of them."""
    choices = list(choices)
    if nearest := difflib.get_close_matches(str(word)[:80].strip().lower(), choices, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(choices)}" if choices else "remove it"


def plural(number: int, noun: str) -> str:
    """Return a number with its noun, such as '1 cell' or '2,000 cells'."""
    return f"{number:,} {noun}{'' if number == 1 or noun.endswith('s') else 's'}"


def describe(error: BaseException) -> str:
    """Return an exception's type and message as one short line, for the records."""
    return " ".join(f"{type(error).__name__}: {error}".split())[:300]
