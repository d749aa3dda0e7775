import dataclasses
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from longboot.cli.messages import terminal_width
from longboot.cli.options import Folder, Only
from longboot.errors import InputError, suggest

if TYPE_CHECKING:
    from longboot.reporting.results import StoredStudy
    from longboot.reporting.tables.pivot import Pivot


class Format(StrEnum):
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
    from longboot.config.tables import parts, read_spec
    from longboot.execution.folder import find_studies
    from longboot.reporting.results import load_study
    from longboot.reporting.tables.named import table_pivots
    from longboot.reporting.tables.spreadsheet import render_csv
    from longboot.study.selection import Selection

    if format is Format.csv and digits is not None:
        raise InputError("CSV keeps every digit; remove --digits, or choose another format")
    studies = [load_study(study) for study in find_studies(folder)]
    keys = list(dict.fromkeys(key for study in studies for key in study.key_columns))
    blank = dict.fromkeys(keys, "")  # studies may differ in their columns
    flags = {"metric": _words(metric or []), "rows": _words([rows]), "columns": _words([columns])}
    tables = []
    for study, label, written in _requested(studies, name):
        spec = read_spec(
            label, written | {key: words for key, words in flags.items() if words}, keys
        )
        tables.append((study, spec, [blank | row for row in spec.choose(study.rows)]))
    Selection([f"metric={word}" for word in flags["metric"]], ["metric"]).require_match(
        row for study in studies for row in study.rows
    )
    if not any(found for _, _, found in tables):
        raise InputError(
            f"table {name} has no such cells in these results; run the whole study, or drop --metric"
        )
    selection = Selection(only or [], [*keys, "metric"])
    selection.require_match(row for _, _, found in tables for row in found)
    tables = [
        (study, spec, kept)
        for study, spec, found in tables
        if (kept := list(filter(selection.matches, found)))
    ]

    if format is Format.csv:
        named = [
            {"study": str(study.folder.path.relative_to(folder))} | row
            for study, _, found in tables
            for row in found
        ]
        print(render_csv(named, parts(tables[0][1].rows), parts(tables[0][1].columns), mcse))
        return
    blocks = []
    for study, spec, found in tables:
        several = len(studies) > 1
        if several and format is Format.text:
            blocks.append(f"# {study.name} ({study.folder.path})")
        for pivot in table_pivots(spec, found):
            title = (
                f"{study.name}: {pivot.title}"
                if several and format is not Format.text
                else pivot.title
            )
            blocks.append(
                _render(dataclasses.replace(pivot, title=title, digits=digits), format, mcse)
            )
    print(*blocks, sep="\n\n\n")


def _requested(
    studies: list["StoredStudy"], name: str
) -> list[tuple["StoredStudy", str, dict[str, Any]]]:
    """Each table to print: its study, its name and its settings."""
    from longboot.reporting.tables.named import find_tables, named_tables

    if not name:
        return [(study, "", {"title": ""}) for study in studies]
    if found := [
        (study, *table) for study in studies for table in find_tables(study, name).items()
    ]:
        return found
    known = dict.fromkeys(key for study in studies for key in named_tables(study))
    fix = (
        suggest("", known)
        if known
        else "add it under 'tables:' in the config, and repeat `longboot run`"
    )
    raise InputError(f"there is no table named '{name}'; {fix}")


def _render(pivot: "Pivot", format: Format, mcse: bool) -> str:
    from longboot.reporting.tables.html import render_html
    from longboot.reporting.tables.latex import render_latex
    from longboot.reporting.tables.markdown import render_markdown
    from longboot.reporting.tables.text import render_text

    if format is Format.text:
        return render_text(pivot, terminal_width(), mcse)
    renderers = {
        Format.markdown: render_markdown,
        Format.latex: render_latex,
        Format.html: render_html,
    }
    return renderers[format](pivot, mcse)


def _words(texts: list[str]) -> list[str]:
    return list(dict.fromkeys(word for text in texts for word in text.replace(",", " ").split()))
