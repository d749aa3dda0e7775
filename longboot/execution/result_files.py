"""Writing the files that a run leaves beside its records, at its start and at its end."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from longboot.config.published import read_published
from longboot.execution.folder import StudyFolder
from longboot.execution.summary import write_summary
from longboot.files import read_bytes, read_csv, write_csv, write_whole
from longboot.study.comparison import COMPARISON_COLUMNS, compare, headline
from longboot.study.plan import Plan

if TYPE_CHECKING:
    from longboot.execution.store import Store


def mark_started(
    folder: StudyFolder, plan: Plan, identity: Mapping[str, Any], published: Path | None
) -> None:
    """Mark a claimed folder as unfinished, and store what is needed to read its records.

    Parameters
    ----------
    folder, plan
        The study's folder and its cells.
    identity : mapping
        The manifest's entries that say which study this is.
    published : Path or None
        The file of published values to compare the results with. The folder gets a copy.
    """
    published_values = published and read_bytes(published)
    folder.write_manifest(**identity, complete=False)
    write_whole(folder.plan, plan.to_json())
    folder.comparison.unlink(missing_ok=True)
    if published_values:
        write_whole(folder.published, published_values)
    else:
        folder.published.unlink(missing_ok=True)


def write_results(
    folder: StudyFolder, plan: Plan, store: "Store", identity: Mapping[str, Any]
) -> str | None:
    """Write the summary and the comparison with published values, and mark the study complete.

    Returns
    -------
    str or None
        The comparison's verdict in one line, if the study has published values.
    """
    write_summary(folder.summary, plan, store)
    verdict = None
    if folder.published.exists():
        comparison = compare(read_csv(folder.summary), read_published(folder.published))
        write_csv(folder.comparison, [*plan.columns(), *COMPARISON_COLUMNS], comparison.rows)
        verdict = headline(identity["name"], comparison)
    folder.write_manifest(**identity, complete=True, cpu_seconds=round(store.cpu_seconds(plan), 2))
    return verdict
