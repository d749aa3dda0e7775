"""From a folder of results to its tables as text, in any format."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from longboot.config.tables import columns_behind
from longboot.errors import InputError, warn
from longboot.reporting.results import load_studies
from longboot.reporting.tables.csv import render_csv
from longboot.reporting.tables.html import render_html
from longboot.reporting.tables.latex import render_latex
from longboot.reporting.tables.markdown import render_markdown
from longboot.reporting.tables.request import ChosenTable, TableRequest, choose_tables
from longboot.reporting.tables.text import render_text
from longboot.reporting.tables.unbounded import LEFT_OUT, unbounded_note, with_left_out

_MARKUP_FORMATS = {"markdown": render_markdown, "latex": render_latex, "html": render_html}


def render_tables(
    folder: Path, request: TableRequest, *, format: str, mcse: bool, digits: int | None, width: int
) -> str:
    """Write the tables of the study in a folder, or of all the studies below it.

    Parameters
    ----------
    folder : Path
        Where the results are.
    request : TableRequest
        Which tables to show, and how to arrange them.
    format : {"text", "markdown", "latex", "html", "csv"}
        How to write them.
    mcse : bool
        Whether to show Monte Carlo standard errors.
    digits : int or None
        The decimals of every entry. With None, each has those that its MCSE supports.
    width : int
        The characters in a line of the text format.

    Raises
    ------
    InputError
        If the folder has no results, or the request does not fit them.
    """
    if format == "csv" and digits is not None:
        raise InputError("CSV keeps every digit; remove --digits, or choose another format")
    studies = load_studies(folder)
    tables = choose_tables(studies, request)
    if format == "csv":
        return _as_one_csv(tables, folder, mcse)

    blocks, several = [], len(studies) > 1
    for table in tables:
        study, pivots = table.study, [replace(pivot, digits=digits) for pivot in table.pivots()]
        if format == "text":
            blocks += [f"# {study.name} ({study.folder.path})"] if several else []
            blocks += [render_text(pivot, width, mcse) for pivot in pivots]
        else:
            prefix, render = f"{study.name}: " if several else "", _MARKUP_FORMATS[format]
            blocks += [render(replace(pivot, title=prefix + pivot.title), mcse) for pivot in pivots]
    return "\n\n\n".join(blocks)


def _as_one_csv(tables: list[ChosenTable], folder: Path, mcse: bool) -> str:
    """Write all the tables as one, with the keys of the first and a further key for the study.

    CSV has no place for a note, so one on unbounded intervals is given as a warning.
    """
    shares = pd.concat(with_left_out(table.summary, table.study)[LEFT_OUT] for table in tables)
    if note := unbounded_note(shares):
        warn(note)
    paths = [table.study.folder.path.relative_to(folder).as_posix() for table in tables]
    summary = pd.concat([table.summary for table in tables], keys=paths, names=["study"])
    down, across = (columns_behind(keys) for keys in (tables[0].spec.rows, tables[0].spec.columns))
    return render_csv(summary.reset_index("study"), down, across, mcse)
