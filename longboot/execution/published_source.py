"""Remembering which file a study's copy of the published values was taken from.

A manifest may be committed, so it holds only a path within a project: from the study's folder,
through a folder that both files are in. Any other path is kept in a hidden file.
"""

import os
from contextlib import suppress
from pathlib import Path

from longboot.execution.folder import StudyFolder
from longboot.files import remove, write_whole

_HIDDEN_FILE = ".published_source"


def remember_source(folder: StudyFolder, source: Path | None) -> dict[str, str]:
    """Note where a folder's published values come from, and return the manifest's entries."""
    remove(folder.path / _HIDDEN_FILE)
    if source is None:
        return {}
    home, source = folder.path.resolve(), source.resolve()
    if home.parts[:2] == source.parts[:2]:  # They share a drive, and a folder on it.
        return {"published_source": Path(os.path.relpath(source, home)).as_posix()}
    write_whole(folder.path / _HIDDEN_FILE, os.fsencode(source))
    return {}


def find_source(folder: StudyFolder) -> Path | None:
    """Return the file that a folder's published values came from, if it is still there."""
    with suppress(OSError, ValueError):
        written = folder.read_manifest().get("published_source")
        written = written or os.fsdecode((folder.path / _HIDDEN_FILE).read_bytes())
        if (source := (folder.path.resolve() / written).resolve()).is_file():
            return source
    return None
