"""The earlier names of `run.run_study` and `summary.summary_rows`."""

from longboot.execution import run
from longboot.execution.folder import StudyFolder
from longboot.execution.store import Store
from longboot.execution.summary import summary_rows
from longboot.execution.workers import Workers
from longboot.study.expansion import Study

__all__ = ["run_study", "summary_rows"]


def run_study(study: Study, folder: StudyFolder, workers: Workers) -> None:
    """Run an expanded study in a folder that the caller has claimed."""
    from longboot.execution.compute import compute_missing
    from longboot.execution.shards import WHOLE_STUDY

    identity = {"name": study.config.name, "config": study.config.document, "only": []}
    run.mark_started(folder, study.plan, identity, study.config.published)
    store: Store = run._reusable_records(folder)
    plan = compute_missing(study, folder, store, workers, WHOLE_STUDY)
    run.write_results(folder, plan, store, identity)
