from enum import StrEnum
from typing import Annotated

import typer

from longboot.cli.options import Folder, Only
from longboot.errors import InputError


class Format(StrEnum):
    png = "png"
    svg = "svg"
    pdf = "pdf"


KINDS_HELP = (
    "Draw only this sort: coverage, power, discrepancy, bias, nested, zip, density, "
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
        int, typer.Option(metavar="N", min=1, help="The most figures of each sort.")
    ] = 4,
) -> None:
    """Draw the plots that suit a study.

    They are saved in its folder's plots/, and their paths are printed.
    """
    from longboot.execution.folder import find_studies
    from longboot.reporting.plots import figures_for, require_kinds
    from longboot.reporting.plots.figures import house_style, save
    from longboot.reporting.results import load_study
    from longboot.study.selection import Selection

    require_kinds(kind or [])
    studies = [load_study(study) for study in find_studies(folder)]
    keys = list(dict.fromkeys(key for study in studies for key in study.key_columns))
    selection = Selection(only or [], [*keys, "metric"])
    selection.require_match(row for study in studies for row in study.rows)
    saved = 0
    with house_style():
        for study in studies:
            if not any(map(selection.matches, study.rows)):
                continue
            own = {key: values for key, values in selection.wanted.items() if key in study.rows[0]}
            conditions = [f"{key}={value}" for key, values in own.items() for value in values]
            for picture in figures_for(study, most, kinds=kind or [], only=conditions):
                path = study.folder.path / "plots" / f"{picture.name}.{format}"
                path.parent.mkdir(exist_ok=True)
                save(picture.figure, path)
                print(path, flush=True)
                saved += 1
    if not saved:
        raise InputError(
            "there is nothing to plot; leave out --kind or --only, or run the study further"
        )
