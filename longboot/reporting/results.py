"""A study's results as the reports see them."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from longboot.components.labels import Labels
from longboot.errors import warn
from longboot.execution.folder import StudyFolder
from longboot.files import read_csv
from longboot.study.plan import Plan
from longboot.study.summary import RESULT_COLUMNS, VALUE_COLUMNS

if TYPE_CHECKING:
    from longboot.execution.store import Store


@dataclass(frozen=True)
class StoredStudy:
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


def load_study(folder: StudyFolder) -> StoredStudy:
    """The summary or, for a run that is not finished, one made from its records so far."""
    manifest = folder.read_manifest()
    rows = read_csv(folder.summary) if manifest["complete"] and folder.summary.exists() else []
    if not rows or not rows[0].keys() >= set(RESULT_COLUMNS):
        from longboot.execution.runner import summary_rows

        plan, store = load_records(folder)
        blank = dict.fromkeys([*plan.columns(), *VALUE_COLUMNS], "")
        rows = [blank | row for row in summary_rows(plan, store)]
    return StoredStudy(folder, manifest, rows)


def load_records(folder: StudyFolder) -> tuple[Plan, "Store"]:
    """With a warning if some are damaged or still to come."""
    from longboot.execution.store import Store

    manifest, plan, store = folder.read_manifest(), folder.read_plan(), Store(folder.records)
    for path in store.damaged:
        warn(
            f"{path} is damaged, and is left out; repeat the `longboot run` command to compute it again"
        )
    if lacking := store.lacks(plan):
        done = math.floor(100 * (1 - lacking / Store().lacks(plan)))
        state = (
            f"only shard {manifest['shard']} of a study"
            if "shard" in manifest
            else "unfinished or still running"
        )
        warn(f"{folder.path} is {state}: these results rest on {done}% of its replications")
    return plan, store
