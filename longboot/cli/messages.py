"""Fitting output to its reader."""

import shutil
import sys
from contextlib import AbstractContextManager, redirect_stdout

from longboot.errors import diverted_warnings, inform
from longboot.flags import options_as_flags


def printed_warnings() -> AbstractContextManager[None]:
    """Print each of longboot's warnings as a plain line, whatever Python's filters say."""
    return diverted_warnings(lambda message: inform(f"warning: {options_as_flags(message)}"))


def prints_to_stderr() -> AbstractContextManager[object]:
    """Send what a plugin prints to standard error, so that standard output holds results alone."""
    return redirect_stdout(sys.stderr)


def terminal_width() -> int:
    """Return the number of columns in the terminal, or 100 if there is no terminal."""
    return shutil.get_terminal_size(fallback=(100, 24)).columns
