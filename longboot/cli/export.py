import sys
from pathlib import Path
from typing import Annotated

import typer

from longboot.cli.options import Folder, Only


def export(
    folder: Folder,
    only: Only = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")] = None,
) -> None:
    """Write every replication's record as a tidy CSV, for R's rsimsum or pandas."""
    from longboot.execution.folder import find_studies
    from longboot.experiment.selection import Selection
    from longboot.files import replacing
    from longboot.reporting.export import export as write
    from longboot.reporting.results import load_records

    studies = [(study.read_manifest()["name"], *load_records(study)) for study in find_studies(folder)]
    plans = [plan for _, plan, _ in studies]
    selection = Selection(only or [], list(dict.fromkeys(column for plan in plans for column in plan.columns())))
    selection.require_match(d.labels | cell.labels for plan in plans for d in plan.designs for cell in d.cells)
    if out is None:
        write(studies, selection, sys.stdout)
        return
    with replacing(out) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        write(studies, selection, file)
