"""Reading a stored study from Python."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd


def load(folder: str | PathLike[str]) -> "pd.DataFrame":
    """A study's summary. A folder of several studies gives them all, with a `study` column. No plugin is run."""
    import pandas as pd

    from longboot.execution.folder import find_studies
    from longboot.reporting.results import load_study

    studies = [load_study(study) for study in find_studies(Path(folder))]
    table = pd.DataFrame(
        [
            ({"study": study.name} if len(studies) > 1 else {}) | row
            for study in studies
            for row in study.rows
        ]
    )
    for name in table.columns:
        column = table[name].where(table[name] != "")
        numbers = pd.to_numeric(column, errors="coerce")
        table[name] = numbers if numbers.count() == column.count() else column
    return table
