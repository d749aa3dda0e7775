"""A study's results as the reports see them."""

from dataclasses import dataclass
from typing import Any

from longboot.errors import InputError
from longboot.execution.folder import StudyFolder
from longboot.experiment.plan import Labels
from longboot.experiment.summary import VALUE_COLUMNS
from longboot.files import read_csv


@dataclass(frozen=True)
class Results:
    folder: StudyFolder
    manifest: dict[str, Any]
    rows: list[Labels]
    """The summary. Every row has every column."""

    @property
    def name(self) -> str:
        return self.manifest["name"]

    @property
    def key_columns(self) -> list[str]:
        return [column for column in self.rows[0] if column not in VALUE_COLUMNS]


def load_results(folder: StudyFolder) -> Results:
    manifest = folder.read_manifest()
    rows = read_csv(folder.summary) if manifest["complete"] and folder.summary.exists() else []
    if not rows or not rows[0].keys() >= set(VALUE_COLUMNS):
        raise InputError(f"{folder.path} has no usable summary; repeat its `longboot run` command to write one")
    return Results(folder, manifest, rows)
