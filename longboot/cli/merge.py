from pathlib import Path
from typing import Annotated

import typer


def merge(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="The shards, or a folder of them.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The whole study's folder.")],
) -> None:
    """Join the shards of a study, as if it had been run in one piece."""
    from longboot.execution.closing import close_run
    from longboot.execution.folder import StudyFolder, find_studies
    from longboot.execution.merge import merge_shards

    shards = {study.path.resolve(): study for folder in folders for study in find_studies(folder)}
    if len(shards) > 1:  # an earlier merge may lie among them
        shards.pop(out.resolve(), None)
    close_run(
        StudyFolder(out),
        *merge_shards(list(shards.values()), StudyFolder(out)),
        ["longboot", "run", "CONFIG"],
    )
