"""The errors and warnings that a user is meant to read. Anything else that is raised is a bug."""

import difflib
import errno
import sys
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input, found before any work is done. The message names the cause and the fix."""


class RunError(RuntimeError):
    """The work could not be finished. The message says why, and how to go on."""


def stops_the_run(error: Exception) -> bool:
    """A lack of memory or disk, or bad input, says nothing about a replication: it never enters the records."""
    disk_is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    return disk_is_full or isinstance(error, MemoryError | InputError)


def tell(message: str) -> None:
    """Progress goes to standard error, so that standard output holds results alone."""
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    tell(f"warning: {message}")


def suggest(word: object, choices: Iterable[str]) -> str:
    """The fix for a misspelt word: the nearest choice, or else all of them."""
    choices = list(choices)
    if nearest := difflib.get_close_matches(str(word)[:80].strip().lower(), choices, n=1):
        return f"did you mean '{nearest[0]}'?"
    return f"choose from {', '.join(choices)}" if choices else "remove it"


def count(number: int, noun: str) -> str:
    """'1 cell', '2,000 cells'."""
    return f"{number:,} {noun}{'' if number == 1 or noun.endswith('s') else 's'}"
