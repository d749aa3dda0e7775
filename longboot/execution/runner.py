"""Running a study: compute the records that its folder lacks, then summarise them all."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tqdm import tqdm

from longboot.execution.folder import StudyFolder
from longboot.execution.scheduler import run_jobs
from longboot.execution.store import Store
from longboot.execution.workers import Workers
from longboot.experiment.job import Job
from longboot.experiment.plan import Labels, Plan
from longboot.experiment.study import Study
from longboot.experiment.summary import VALUE_COLUMNS, summarise
from longboot.files import read_bytes, write_csv, write_whole


def run_study(study: Study, folder: StudyFolder, workers: Workers, **provenance: Any) -> None:
    """The caller has claimed the folder. `provenance` goes into the manifest."""
    config = study.config
    manifest = {"name": config.name, "config": config.document, **provenance}
    folder.write_manifest(**manifest, complete=False)
    write_whole(folder.plan, study.plan.to_json())
    _copy_published(config.published, folder)

    store = Store(folder.records)
    if jobs := missing_jobs(study, store):
        folder.summary.unlink(missing_ok=True)
        with _progress(study, jobs) as progress:
            for result in run_jobs(jobs, workers):
                store.add(result)
                progress.update((result.stop - result.start) * len(result.outcomes))

    write_csv(folder.summary, [*study.plan.columns(), *VALUE_COLUMNS], summary_rows(study.plan, store))
    cpu = sum(part.cpu_seconds for design in study.plan.designs for part in store.parts[design.id])
    folder.write_manifest(**manifest, complete=True, cpu_seconds=round(cpu, 2))


def missing_jobs(study: Study, store: Store) -> list[Job]:
    jobs: list[Job] = []
    for plan in study.plan.designs:
        design = study.designs[plan.id]
        for span, names in store.missing(plan, lambda cell: range(cell.replications)):
            job = Job(design, tuple(study.methods[name] for name in names), span.start, span.stop)
            if jobs and jobs[-1] == job.over(jobs[-1].start, job.start):
                job = job.over(jobs.pop().start, job.stop)
            jobs.append(job)
    return jobs


def summary_rows(plan: Plan, store: Store) -> Iterator[Labels]:
    for design in plan.designs:
        yield from summarise(design, store.reader(design))


def _copy_published(source: Path | None, folder: StudyFolder) -> None:
    folder.comparison.unlink(missing_ok=True)
    if source is None:
        folder.published.unlink(missing_ok=True)
    else:
        write_whole(folder.published, read_bytes(source))


def _progress(study: Study, jobs: list[Job]) -> "tqdm[Any]":
    total = sum(cell.replications for design in study.plan.designs for cell in design.cells)
    return tqdm(
        desc=study.config.name,
        total=total,
        initial=total - sum(job.size for job in jobs),
        bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} left",
        smoothing=0.05,
        mininterval=0.2 if sys.stderr.isatty() else 10,
        maxinterval=30,
        dynamic_ncols=True,
    )
