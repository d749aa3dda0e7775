"""Checking the top-level keys that hold for a whole study, and that no grid may replace."""

import re
from pathlib import Path

from longboot.components.plugins import load_plugin
from longboot.components.settings import format_setting, quote_value
from longboot.components.shadowing import forget_file_shadows
from longboot.config.document import Problems, Section
from longboot.errors import InputError
from longboot.files import is_file

_MAX_NAME_BYTES = 200
_UNFIT_NAME = re.compile(r"[/\\\x00-\x1f\ud800-\udfff]|^\.")
"""The surrogates stand for bytes of a file's name that the locale cannot decode."""


def load_plugins(top: Section, folder: Path, problems: Problems) -> list[Path]:
    """Load the files under ``plugins``, and return their paths.

    Raises
    ------
    InputError
        As soon as one fails, since nothing else can be checked without its kinds.
    """
    written = top.get("plugins") or []
    names = written if isinstance(written, list) else [written]
    paths = [_resolve(str(name), folder) for name in names]
    forget_file_shadows()
    for path in paths:
        try:
            load_plugin(path)
        except InputError as error:
            problems.add(top.lines.get("plugins", 0), "plugins", str(error))
            problems.raise_if_any()
    return paths


def read_name(top: Section, default: str, problems: Problems) -> str:
    """Return the study's name. It names a folder, so one that leads elsewhere is a problem."""
    name = top.get("name", default)
    text = format_setting(name) if isinstance(name, str | int | float) else ""
    if _UNFIT_NAME.search(text) or not 0 < len(text.encode()) <= _MAX_NAME_BYTES:
        fix = "use a short name with no slash and no leading dot"
        message = f"{quote_value(name)} cannot name a folder; {fix}"
        problems.add(top.lines.get("name", 0), "name", message)
    return text


def find_published(top: Section, folder: Path, problems: Problems) -> Path | None:
    """Return the path of the file of published values, if the config names one that exists."""
    if (shares := top.get("published_shares", "fraction")) not in ("fraction", "percent"):
        message = f"{quote_value(shares)} is not a choice; use fraction or percent"
        problems.add(top.lines.get("published_shares", 0), "published_shares", message)
    written = top.get("published")
    if written is None:
        return None
    if isinstance(written, str) and is_file(_resolve(written, folder)):
        return _resolve(written, folder)
    fix = "give the path of a CSV file, from the config's folder"
    message = f"{quote_value(written)} is not a file; {fix}"
    problems.add(top.lines.get("published", 0), "published", message)
    return None


def read_target_mcse(top: Section, problems: Problems) -> dict[str, float]:
    """Return the target MCSE of each metric that has one."""
    written, line = top.get("target_mcse"), top.lines.get("target_mcse", 0)
    if written is None:
        return {}
    if not isinstance(written, dict) or not written:
        message = "expected a target for each metric, such as {coverage: 0.005}"
        problems.add(line, "target_mcse", message)
        return {}
    for name, value in written.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not value > 0:
            message = f"expected a positive number such as 0.005, not {quote_value(value)}"
            problems.add(line, f"target_mcse.{name}", message)
    return written


def _resolve(written: str, folder: Path) -> Path:
    """Return a path from the config's folder. It may have been written with backslashes."""
    return folder / written.replace("\\", "/")
