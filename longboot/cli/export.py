from pathlib import Path
from typing import Annotated

import typer

from longboot.cli.options import Folder, Only


def export(
    folder: Folder,
    only: Only = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write here, not to standard output.")
    ] = None,
) -> None:
    """Write every replication's record as a tidy CSV."""
    from longboot.reporting.export import export_records

    export_records(folder, only or [], out)
