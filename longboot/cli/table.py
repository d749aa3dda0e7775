from enum import StrEnum
from typing import Annotated

import typer

from longboot.cli.messages import terminal_width
from longboot.cli.options import Folder, Only


class Format(StrEnum):
    """The formats that a table can be written in."""

    text = "text"
    markdown = "markdown"
    latex = "latex"
    csv = "csv"
    html = "html"


def table(
    folder: Folder,
    name: Annotated[
        str, typer.Option("--name", metavar="NAME", help="A table that the config names.")
    ] = "",
    metric: Annotated[
        list[str] | None, typer.Option(metavar="M", help="Show only these metrics.")
    ] = None,
    rows: Annotated[
        str, typer.Option(metavar="KEYS", help="Keys to nest down the side, with commas.")
    ] = "",
    columns: Annotated[str, typer.Option(metavar="KEYS", help="Keys to nest across the top.")] = "",
    only: Only = None,
    mcse: Annotated[bool, typer.Option("--mcse", help="Show Monte Carlo standard errors.")] = False,
    digits: Annotated[
        int | None,
        typer.Option(
            min=0, max=10, metavar="D", help="Decimals; by default, those the MCSE supports."
        ),
    ] = None,
    format: Annotated[Format, typer.Option(help="How to write the table.")] = Format.text,
) -> None:
    """Print a study's results: methods down, designs across."""
    from longboot.reporting.tables.render import render_tables
    from longboot.reporting.tables.request import TableRequest

    request = TableRequest(name, _words(*metric or []), _words(rows), _words(columns), only or [])
    width = terminal_width()
    print(render_tables(folder, request, format=format, mcse=mcse, digits=digits, width=width))


def _words(*texts: str) -> list[str]:
    """Split options at commas and spaces, and drop repeats."""
    return list(dict.fromkeys(word for text in texts for word in text.replace(",", " ").split()))
