"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A study's folder, or a folder of studies.")]
Only = Annotated[
    list[str] | None, typer.Option(metavar="KEY=VALUE", help="Take only the cells that match. May be repeated.")
]
