"""What differs between Linux, macOS and Windows in the text and the names that longboot writes."""

import re
import shlex
import sys
from collections.abc import Iterable
from os import PathLike, fspath

_PLAIN_WINDOWS_WORD = re.compile(r"[\w./\\:+-]+")


def is_windows() -> bool:
    """Return whether this is Windows. Tests replace this function to imitate that system."""
    return sys.platform == "win32"


def shell_command(words: Iterable[str | PathLike[str]]) -> str:
    """Join the words of a command into a line that the user can paste into their shell.

    On Windows a word is put in double quotes, which both cmd and PowerShell understand. No quoting
    serves both for ``%NAME%``, which cmd expands, or for ``$name``, which PowerShell expands.
    """
    quote = _quote_for_windows if is_windows() else shlex.quote
    return " ".join(quote(fspath(word)) for word in words)


def _quote_for_windows(word: str) -> str:
    # `subprocess.list2cmdline` quotes for a program, not for a shell: it leaves `a&b` bare.
    if _PLAIN_WINDOWS_WORD.fullmatch(word):
        return word
    # Backslashes are literal, except before a quotation mark.
    escaped = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word).replace('"', '""')
    return f'"{escaped}"'
