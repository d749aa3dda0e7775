"""Running a study: compute the records that its folder lacks, then summarise them all.

Every file is written whole, and the manifest says `complete` only at the very end. So a run may be killed
at any moment, and the next one starts from the records that it finds.
"""

import dataclasses
import functools
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from longboot.components.labels import Labels
from longboot.errors import inform, plural, warn
from longboot.execution.folder import StudyFolder
from longboot.execution.scheduler import run_jobs
from longboot.execution.shards import Shard
from longboot.execution.store import Store
from longboot.execution.workers import Workers
from longboot.files import read_bytes, write_csv, write_whole
from longboot.metrics import CellRecords
from longboot.study.expansion import Study
from longboot.study.job import Job
from longboot.study.plan import Plan
from longboot.study.precision import first_look, next_look, shortfall
from longboot.study.summary import VALUE_COLUMNS, format_row, summarise


def run_study(
    study: Study,
    folder: StudyFolder,
    workers: Workers,
    only: Sequence[str] = (),
    shard: Shard | None = None,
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

    if stored := Store().lacks(study.plan, shard) - (lacking := store.lacks(study.plan, shard)):
        inform(f"{stored:,} of {stored + lacking:,} records are already in {folder.path}.")
    plan = study.plan
    if config.target_mcse:
        plan = _compute_to_target(study, folder, store, workers)
        write_whole(folder.plan, plan.to_json())
    else:
        _compute(study, folder, store, workers, shard or Shard())
    if shard is None:
        finish(folder, plan, store, about)
    return store


def _compute(
    study: Study, folder: StudyFolder, store: Store, workers: Workers, shard: Shard
) -> None:
    if jobs := missing_jobs(study, store, shard):
        folder.summary.unlink(missing_ok=True)
        total = Store().lacks(study.plan, shard)
        with _progress(study.config.name, total - sum(job.size for job in jobs), total) as progress:
            for result in run_jobs(jobs, workers):
                store.add(result)
                progress.update((result.stop - result.start) * len(result.outcomes))


def _compute_to_target(study: Study, folder: StudyFolder, store: Store, workers: Workers) -> Plan:
    """Returns the plan with the replications that each cell came to."""
    targets = study.config.target_mcse
    designs = [first_look(design) for design in study.plan.designs]
    growing = list(range(len(designs)))
    while growing:
        _compute(dataclasses.replace(study, plan=Plan(designs)), folder, store, workers, Shard())
        looks = {
            i: next_look(designs[i], study.plan.designs[i], store.reader(designs[i]), targets)
            for i in growing
        }
        growing = [i for i, look in looks.items() if look is not designs[i]]
        designs = [looks.get(i, design) for i, design in enumerate(designs)]
    short = 0
    for design in designs:
        read = store.reader(design)
        short += sum(
            (shortfall(read(cell).for_cell(cell), targets) or 0) > 1 for cell in design.cells
        )
    if short:
        warn(
            f"{plural(short, 'cell')} reached the cap before the target MCSE; raise replications to go on"
        )
    return Plan(designs)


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
        job = Job(
            study.designs[design.id],
            tuple(study.methods[name] for name in names),
            span.start,
            span.stop,
        )
        if jobs and jobs[-1] == job.over(jobs[-1].start, job.start):
            job = job.over(jobs.pop().start, job.stop)
        jobs.append(job)
    return jobs


def summary_rows(plan: Plan, store: Store) -> Iterator[Labels]:
    designs = {design.id: design for design in plan.designs}
    reader = functools.lru_cache(maxsize=1)(lambda design: store.reader(designs[design]))

    def elsewhere(design: str, method: str) -> CellRecords | None:
        cell = designs[design].cell_of(method) if design in designs else None
        return None if cell is None else reader(design)(cell).for_cell(cell)

    for design in plan.designs:
        yield from map(format_row, summarise(design, store.reader(design), elsewhere))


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
