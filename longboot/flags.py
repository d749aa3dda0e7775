"""An option in a message: a keyword for a caller in Python, and a flag on the command line."""

import ast
import json
import re
from collections.abc import Mapping

from longboot.platforms import shell_command

_KEYWORD = re.compile(r"`(\w+)=([^`]*)`")
"""How the API names an option: as `column=`, `calibrate=True` or `gaps="close"`."""


def as_keywords(options: Mapping[str, object]) -> str:
    """Write options as a message names them, such that `options_as_flags` can read them back."""
    literals = {name: json.dumps(value, ensure_ascii=False) for name, value in options.items()}
    escape = "\\u0060"
    return " ".join(f"`{name}={text.replace('`', escape)}`" for name, text in literals.items())


def options_as_flags(message: str) -> str:
    """Reword a message from the API, so that it names flags in place of Python's keywords."""
    return _KEYWORD.sub(_as_flags, message)


def _as_flags(found: re.Match[str]) -> str:
    flag = "--" + found[1].rstrip("_").replace("_", "-")
    if found[2] in ("", "True"):
        return flag
    try:
        value = ast.literal_eval(found[2])
    except (SyntaxError, ValueError):
        return found[0]
    if isinstance(value, dict):
        value = [f"{key}={each}" for key, each in value.items()]
    values = value if isinstance(value, list | tuple) else [value]
    return shell_command(word for each in values for word in (flag, str(each)))
