"""Fitting output to its reader."""

import shutil


def terminal_width() -> int:
    return shutil.get_terminal_size(fallback=(100, 24)).columns


def duration(seconds: float) -> str:
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 10 else f"{seconds:.1f} seconds"
