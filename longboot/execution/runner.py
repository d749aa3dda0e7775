"""Running a study: compute the records that its folder lacks, then summarise them all.

Every file is written whole, and the manifest says `complete` only at the very end. So a run may be killed
at any moment, and the next one starts from the records that it finds.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from longboot.errors import tell, warn
from longboot.execution.folder import StudyFolder
from longboot.execution.scheduler import run_jobs
from longboot.execution.shards import Shard
from longboot.execution.store import Store
from longboot.execution.workers import Workers
from longboot.experiment.job import Job
from longboot.experiment.plan import Labels, Plan
from longboot.experiment.study import Study
from longboot.experiment.summary import VALUE_COLUMNS, summarise
from longboot.files import read_bytes, write_csv, write_whole


def run_study(
    study: Study, folder: StudyFolder, workers: Workers, only: Sequence[str] = (), shard: Shard | None = None
) -> Store:
    """The caller has claimed the folder. `only` is recorded; a shard leaves the summary to the merge."""
    config = study.config
    about = {"name": config.name, "config": config.document, "only": list(only)}
    about |= {"shard": str(shard)} if shard else {}
    begin(folder, study.plan, config.published, about)
    store = Store(folder.records)
    for path in store.damaged:
        warn(f"{path} is damaged; its replications will be computed again")
        path.unlink()

    jobs = missing_jobs(study, store, shard or Shard())
    total = Store().lacks(study.plan, shard or Shard())
    if (stored := total - sum(job.size for job in jobs)) > 0:
        tell(f"{stored:,} of {total:,} records are already in {folder.path}.")
    if jobs:
        folder.summary.unlink(missing_ok=True)
        with _progress(config.name, stored, total) as progress:
            for result in run_jobs(jobs, workers):
                store.add(result)
                progress.update((result.stop - result.start) * len(result.outcomes))
    if shard is None:
        finish(folder, study.plan, store, about)
    return store


def begin(folder: StudyFolder, plan: Plan, published: Path | None, about: dict[str, Any]) -> None:
    printed = published and read_bytes(published)
    folder.write_manifest(**about, complete=False)
    write_whole(folder.plan, plan.to_json())
    folder.comparison.unlink(missing_ok=True)
    if printed:
        write_whole(folder.published, printed)
    else:
        folder.published.unlink(missing_ok=True)


def finish(folder: StudyFolder, plan: Plan, store: Store, about: dict[str, Any]) -> None:
    write_csv(folder.summary, [*plan.columns(), *VALUE_COLUMNS], summary_rows(plan, store))
    cpu = sum(part.cpu_seconds for design in plan.designs for part in store.parts[design.id])
    folder.write_manifest(**about, complete=True, cpu_seconds=round(cpu, 2))


def missing_jobs(study: Study, store: Store, shard: Shard) -> list[Job]:
    jobs: list[Job] = []
    for design, span, names in store.missing(study.plan, shard):
        job = Job(study.designs[design.id], tuple(study.methods[name] for name in names), span.start, span.stop)
        if jobs and jobs[-1] == job.over(jobs[-1].start, job.start):
            job = job.over(jobs.pop().start, job.stop)
        jobs.append(job)
    return jobs


def summary_rows(plan: Plan, store: Store) -> Iterator[Labels]:
    for design in plan.designs:
        yield from summarise(design, store.reader(design))


def _progress(name: str, done: int, total: int) -> "tqdm[Any]":
    return tqdm(
        desc=name,
        total=total,
        initial=done,
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} left",
        smoothing=0.05,
        mininterval=0.2 if sys.stderr.isatty() else 10,
        maxinterval=30,
        dynamic_ncols=True,
    )
