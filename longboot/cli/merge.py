from pathlib import Path
from typing import Annotated

import typer

from longboot.files import user_path


def merge(
    folders: Annotated[
        list[Path], typer.Argument(metavar="DIR...", help="The shards, or a folder of them.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The whole study's folder.")],
) -> None:
    """Join the shards of a study, as if it had been run in one piece."""
    from longboot.execution.merge import merge_shards

    merge_shards(folders, user_path(out))
