import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, TextIO

import typer

from longboot.cli.options import Folder, Only
from longboot.errors import InputError, RunError


def export(
    folder: Folder,
    only: Only = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Write every replication's record as a tidy CSV."""
    from longboot.execution.folder import find_studies
    from longboot.reporting.export import export as write
    from longboot.reporting.results import load_records
    from longboot.study.selection import Selection

    found = find_studies(folder)
    names = [
        s.path.relative_to(folder).as_posix() if len(found) > 1 else s.read_manifest()["name"]
        for s in found
    ]
    studies = [(name, *load_records(study)) for name, study in zip(names, found, strict=True)]
    plans = [plan for _, plan, _ in studies]
    selection = Selection(
        only or [], list(dict.fromkeys(column for plan in plans for column in plan.columns()))
    )
    selection.require_match(
        d.labels | cell.labels for plan in plans for d in plan.designs for cell in d.cells
    )
    if out is None:
        write(studies, selection, sys.stdout)
        return
    with _writing(out) as file:
        write(studies, selection, file)


@contextmanager
def _writing(out: Path) -> Iterator[TextIO]:
    """The file appears whole or not at all."""
    from longboot.files import replacing

    try:
        with (
            replacing(_destination(out)) as scratch,
            scratch.open("w", encoding="utf-8", newline="") as file,
        ):
            yield file
    except OSError as error:
        fault = RunError if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) else InputError
        raise fault(f"cannot write {out}: {error.strerror}; choose another --out") from None


def _destination(out: Path) -> Path:
    from longboot.execution.folder import StudyFolder

    if out.exists() and not out.is_file():
        raise InputError(
            f"--out {out} is not a file; give a name such as records.csv, or leave --out off"
        )
    path = Path(os.path.realpath(out))
    home, above = StudyFolder(path.parent), StudyFolder(path.parent.parent)
    is_result = path in (home.manifest, home.plan, home.summary, home.comparison, home.published)
    if (is_result and home.is_study()) or (path.parent == above.records and above.is_study()):
        raise InputError(f"--out {out} belongs to a study's own results; choose another --out")
    return path
