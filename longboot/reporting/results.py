"""Reading a stored study: its summary as a DataFrame, and its records."""

import io
import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from longboot.errors import InputError, warn
from longboot.execution.folder import StudyFolder, find_studies
from longboot.execution.migrations import add_truth
from longboot.execution.summary import summary_rows
from longboot.files import read_text
from longboot.study.plan import Plan
from longboot.study.summary import RESULT_COLUMNS, VALUE_COLUMNS

if TYPE_CHECKING:
    from longboot.execution.store import Store

_NUMBER_TYPES = {
    "value": "float64",
    "mcse": "float64",
    "replications": "int64",
    "failures": "int64",
    "truth": "float64",
}
_BOOLEANS = {"true": True, "false": False}


@dataclass(frozen=True, eq=False)
class StoredStudy:
    """A study's results, as read from its folder.

    Attributes
    ----------
    folder : StudyFolder
        Where its files are.
    manifest : dict
        The content of ``manifest.json``.
    stored_summary : DataFrame
        The `summary` with only the columns that were stored. Use it where true values are not
        needed, since an older study's take time to find.
    """

    folder: StudyFolder
    manifest: dict[str, Any]
    stored_summary: pd.DataFrame

    @property
    def name(self) -> str:
        """The study's name, from its config."""
        return self.manifest["name"]

    @property
    def key_columns(self) -> list[str]:
        """The summary's columns that say which cell a row belongs to."""
        return key_columns(self.stored_summary)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each cell and metric.

        The key columns and ``metric`` are text, which is empty where a setting does not apply.
        ``value``, ``mcse`` and ``truth`` are floats, ``replications`` and ``failures`` are
        integers, and ``null_holds`` is a nullable boolean.
        """
        return add_truth(self.stored_summary, self.folder)


def load_studies(path: Path) -> list[StoredStudy]:
    """Read the study in a folder, or else all the studies below it."""
    return [load_study(folder) for folder in find_studies(path)]


def load_study(folder: StudyFolder) -> StoredStudy:
    """Read a study's results. A run that is not finished is summarised from its records so far.

    Raises
    ------
    InputError
        If the folder holds no study, one of a newer format, or a damaged summary.
    """
    manifest = folder.read_manifest()
    try:
        text = _read_summary(folder) if manifest["complete"] else None
        summary = _with_types(_summarise_records(folder) if text is None else text)
    except InputError:
        raise
    except ValueError:
        raise InputError(
            f"{folder.summary} is damaged; repeat the `longboot run` command to write it again"
        ) from None
    return StoredStudy(folder, manifest, summary)


def load_records(folder: StudyFolder) -> tuple[Plan, "Store"]:
    """Open a study's plan and records, and warn if some records are damaged or still to come."""
    from longboot.execution.store import Store

    manifest, plan, store = folder.read_manifest(), folder.read_plan(), Store(folder.records)
    for path in store.damaged:
        fix = "repeat the `longboot run` command to compute it again"
        warn(f"{path} is damaged, and is left out; {fix}")
    if lacking := store.lacks(plan):
        done = math.floor(100 * (1 - lacking / Store().lacks(plan)))
        state = "unfinished or still running"
        if "shard" in manifest:
            state = f"only shard {manifest['shard']} of a study"
        warn(f"{folder.path} is {state}: these results rest on {done}% of its replications")
    return plan, store


def key_columns(summary: pd.DataFrame) -> list[str]:
    """Return the columns of a summary that say which cell a row belongs to."""
    return [column for column in summary.columns if column not in VALUE_COLUMNS]


def matches(summary: pd.DataFrame, wanted: Mapping[str, Collection[str]]) -> pd.Series:
    """Tell, for each row, whether every key of `wanted` has one of the values given for it."""
    found = pd.Series(True, summary.index)
    for key, values in wanted.items():
        found &= summary[key].isin(values)
    return found


def _read_summary(folder: StudyFolder) -> pd.DataFrame | None:
    """Read ``summary.csv`` as text, or return None if it is absent or holds no results."""
    if not folder.summary.exists() or not (content := read_text(folder.summary)).strip():
        return None
    text = pd.read_csv(io.StringIO(content), dtype=str, na_filter=False, index_col=False)
    return text if len(text) and set(RESULT_COLUMNS) <= set(text.columns) else None


def _summarise_records(folder: StudyFolder) -> pd.DataFrame:
    """Return, as text, the summary of the records that a folder has so far."""
    plan, store = load_records(folder)
    columns = [*plan.columns(), *VALUE_COLUMNS]
    return pd.DataFrame(summary_rows(plan, store), columns=columns, dtype=object).fillna("")


def _with_types(text: pd.DataFrame) -> pd.DataFrame:
    """Convert the value columns of a summary from text."""
    summary = text.astype(str)
    for column in _NUMBER_TYPES.keys() & set(text.columns):
        summary[column] = summary[column].replace("", "nan").astype(_NUMBER_TYPES[column])
    if "null_holds" in text.columns:
        summary["null_holds"] = summary["null_holds"].str.lower().map(_BOOLEANS).astype("boolean")
    return summary
