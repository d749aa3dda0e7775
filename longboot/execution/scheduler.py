"""Keeping every worker busy until all the jobs are done."""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait

from longboot.errors import RunError, plural
from longboot.execution.workers import Workers
from longboot.study.job import Job, JobOutput, run_job

JOB_SECONDS = 1.5
"""A worker reports after about this long, and what is left of its job goes back in the queue."""
ATTEMPTS = 4
"""A job that loses this many workers in a row is taken to be what kills them."""


def run_jobs(jobs: Iterable[Job], workers: Workers) -> Iterator[JobOutput]:
    """Run jobs, and yield their output piece by piece, in the order that it arrives.

    A job whose worker dies is tried again.

    Raises
    ------
    RunError
        Once all the others are done, if some job has lost `ATTEMPTS` workers.
    """
    queue = deque(jobs)
    running: dict[Future[JobOutput], Job] = {}
    deaths: Counter[tuple[str, int]] = Counter()
    abandoned: list[Job] = []
    arrived: list[JobOutput] = []
    while queue or running or arrived:
        free = workers.slots() - len(running)
        _split_longest_jobs(queue, free)
        for _ in range(min(free, len(queue))):
            job = queue.popleft()
            running[workers.submit(run_job, job, JOB_SECONDS)] = job
        yield from arrived  # This comes after submitting, so no worker waits while it is stored.
        arrived = []
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            job = running.pop(future)
            try:
                output = future.result()
            except BrokenExecutor:
                deaths[job.design.id, job.start] += 1
                if deaths[job.design.id, job.start] < ATTEMPTS:
                    queue.appendleft(job)
                else:
                    abandoned.append(job)
                continue
            arrived.append(output)
            if output.stop < job.stop:
                queue.appendleft(job.over(output.stop, job.stop))
    if abandoned:
        raise RunError(_describe_abandoned(abandoned))


def _split_longest_jobs(queue: deque[Job], free: int) -> None:
    """Halve the longest jobs until there is one for each free worker."""
    while 0 < len(queue) < free:
        job = max(queue, key=lambda job: job.stop - job.start)
        if job.stop - job.start < 2:
            return
        middle = (job.start + job.stop) // 2
        queue.remove(job)
        queue += [job.over(job.start, middle), job.over(middle, job.stop)]


def _describe_abandoned(jobs: list[Job]) -> str:
    first = jobs[0]
    return (
        f"{plural(len(jobs), 'job')} killed {ATTEMPTS} workers in a row, the first at "
        f"n={first.design.n}, {first.design.dgp}, from replication {first.start + 1}. "
        "Memory may have run out (try fewer `workers=`), "
        "or a method may crash its process (find it with `only=`)"
    )
