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
    """The results, in the order that they arrive. A job whose worker dies is tried again."""
    queue = deque(jobs)
    running: dict[Future[JobOutput], Job] = {}
    deaths: Counter[tuple[str, int]] = Counter()
    abandoned: list[Job] = []
    arrived: list[JobOutput] = []
    while queue or running or arrived:
        free = workers.slots() - len(running)
        _share_out(queue, free)
        for _ in range(min(free, len(queue))):
            job = queue.popleft()
            running[workers.submit(run_job, job, JOB_SECONDS)] = job
        yield from arrived  # only now, so that no worker waits while they are written
        arrived = []
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            job = running.pop(future)
            try:
                arrived.append(future.result())
            except BrokenExecutor:
                deaths[job.design.id, job.start] += 1
                (abandoned if deaths[job.design.id, job.start] >= ATTEMPTS else queue).insert(
                    0, job
                )
                continue
            if arrived[-1].stop < job.stop:
                queue.appendleft(job.over(arrived[-1].stop, job.stop))
    if abandoned:
        job = abandoned[-1]
        raise RunError(
            f"{plural(len(abandoned), 'job')} killed {ATTEMPTS} workers in a row, the first at n={job.design.n}, "
            f"{job.design.dgp}, from replication {job.start + 1}. Memory may have run out (try fewer --workers), "
            "or a method may crash its process (find it with --only)"
        )


def _share_out(queue: deque[Job], free: int) -> None:
    """Halve the longest jobs until there is one for each free worker."""
    while 0 < len(queue) < free:
        job = max(queue, key=lambda job: job.stop - job.start)
        if job.stop - job.start < 2:
            return
        middle = (job.start + job.stop) // 2
        queue.remove(job)
        queue += [job.over(job.start, middle), job.over(middle, job.stop)]
