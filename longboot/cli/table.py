from enum import StrEnum
from typing import Annotated

import typer

from longboot.cli.messages import terminal_width
from longboot.cli.options import Folder, Only
from longboot.errors import InputError


class Format(StrEnum):
    text = "text"
    csv = "csv"


def table(
    folder: Folder,
    metric: Annotated[list[str] | None, typer.Option(metavar="M", help="Show only these metrics.")] = None,
    rows: Annotated[str, typer.Option(metavar="KEYS", help="Keys to nest down the side, with commas.")] = "",
    columns: Annotated[str, typer.Option(metavar="KEYS", help="Keys to nest across the top.")] = "",
    only: Only = None,
    mcse: Annotated[bool, typer.Option("--mcse", help="Show Monte Carlo standard errors.")] = False,
    format: Annotated[Format, typer.Option(help="How to write the table.")] = Format.text,
) -> None:
    """Print a study's results: methods down, designs across."""
    from longboot.execution.folder import find_studies
    from longboot.experiment.selection import Selection, find_column
    from longboot.reporting.pivot import pivots
    from longboot.reporting.results import load_results
    from longboot.reporting.spreadsheet import render_csv
    from longboot.reporting.text import render_text

    studies = [load_results(study) for study in find_studies(folder)]
    keys = list(dict.fromkeys(key for study in studies for key in study.key_columns))
    down, across = ([find_column(key, [*keys, "metric"]) for key in _words([text])] for text in (rows, columns))
    if both := set(down) & set(across):
        raise InputError(f"{min(both)} is in both --rows and --columns; keep it in one")
    selection = Selection([*(only or []), *(f"metric={name}" for name in _words(metric or []))], [*keys, "metric"])
    selection.require_match(row for study in studies for row in study.rows)
    chosen = [(study, [row for row in study.rows if selection.matches(row)]) for study in studies]
    if len(studies) > 1:  # they may differ in their columns
        blank = dict.fromkeys(keys, "")
        chosen = [(study, [blank | row for row in found]) for study, found in chosen]

    if format is Format.csv:
        named = [
            {"study": str(study.folder.path.relative_to(folder))} | row for study, found in chosen for row in found
        ]
        print(render_csv(named, down, across, mcse))
        return
    blocks = []
    for study, found in chosen:
        if found and len(studies) > 1:
            blocks.append(f"# {study.name} ({study.folder.path})")
        blocks += [
            render_text(pivot, terminal_width(), mcse) for pivot in (pivots(found, down, across) if found else [])
        ]
    print(*blocks, sep="\n\n\n")


def _words(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(word for text in texts for word in text.replace(",", " ").split()))
