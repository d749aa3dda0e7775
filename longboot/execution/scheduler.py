"""Keeping every worker busy until all the jobs are done."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait

from longboot.execution.workers import Workers
from longboot.experiment.job import Job, Result, run_job

JOB_SECONDS = 1.5
"""A worker reports after about this long, and what is left of its job goes back in the queue."""


def run_jobs(jobs: Iterable[Job], workers: Workers) -> Iterator[Result]:
    """The results, in the order that they arrive."""
    queue = deque(jobs)
    running: dict[Future[Result], Job] = {}
    arrived: list[Result] = []
    while queue or running or arrived:
        free = workers.slots() - len(running)
        _share_out(queue, free)
        for _ in range(min(free, len(queue))):
            job = queue.popleft()
            running[workers.submit(run_job, job, JOB_SECONDS)] = job
        yield from arrived  # only now, so that no worker waits while they are written
        arrived = []
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            job, result = running.pop(future), future.result()
            arrived.append(result)
            if result.stop < job.stop:
                queue.appendleft(job.over(result.stop, job.stop))


def _share_out(queue: deque[Job], free: int) -> None:
    """Halve the longest jobs until there is one for each free worker."""
    while 0 < len(queue) < free:
        job = max(queue, key=lambda job: job.stop - job.start)
        if job.stop - job.start < 2:
            return
        middle = (job.start + job.stop) // 2
        queue.remove(job)
        queue += [job.over(job.start, middle), job.over(middle, job.stop)]
