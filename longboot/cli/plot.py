from enum import StrEnum
from typing import Annotated

import typer

from longboot.cli.options import Folder, Only


class Format(StrEnum):
    """The formats in which pictures can be saved."""

    png = "png"
    svg = "svg"
    pdf = "pdf"


KINDS_HELP = (
    "Draw only this kind: coverage, power, discrepancy, bias, nested, zip, density, "
    "first-density, lags or published."
)


def plot(
    folder: Folder,
    format: Annotated[Format, typer.Option(help="How to save the pictures.")] = Format.png,
    kind: Annotated[
        list[str] | None, typer.Option(metavar="K", help=f"{KINDS_HELP} May be repeated.")
    ] = None,
    only: Only = None,
    most: Annotated[
        int, typer.Option(metavar="N", min=1, help="The most figures of each kind.")
    ] = 4,
) -> None:
    """Draw the plots that suit a study.

    They are saved in its folder's plots/, and their paths are printed.
    """
    from longboot.execution.folder import find_studies
    from longboot.reporting.plots.saving import save_plots
    from longboot.reporting.results import load_study

    studies = [load_study(study) for study in find_studies(folder)]
    for path in save_plots(studies, format, most, kinds=kind or [], only=only or []):
        print(path, flush=True)
