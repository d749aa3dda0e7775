"""Estimating a study's time by running a little of it."""

import time
from collections import defaultdict
from collections.abc import Sequence

from longboot.execution.workers import Workers
from longboot.study.job import Job, run_job

_MOST_PROBES = 12
_PROBE_SECONDS = 0.15


def forecast_cpu_seconds(jobs: Sequence[Job], workers: Workers) -> float:
    """Jobs with the same n and methods cost about the same, so one of each sort is timed."""
    sorts: dict[object, list[Job]] = defaultdict(list)
    for job in jobs:
        sorts[job.design.n, job.methods].append(job)
    groups = sorted(sorts.values(), key=lambda group: _rough_cost(group[0]))
    seconds, step = 0.0, -(-len(groups) // _MOST_PROBES) or 1
    for first in range(0, len(groups), step):
        alike = [job for group in groups[first : first + step] for job in group]
        probe = alike[len(alike) // 2]
        rate = workers.submit(_seconds_per_replication, probe).result() / _rough_cost(probe)
        seconds += rate * sum(_rough_cost(job) * (job.stop - job.start) for job in alike)
    return seconds


def _rough_cost(job: Job) -> int:
    return job.design.n * sum(1 + method.resamples for method in job.methods)


def _seconds_per_replication(job: Job) -> float:
    run_job(job, 0)  # loads the kernels
    began = time.process_time()
    result = run_job(job, _PROBE_SECONDS)
    return (time.process_time() - began) / (result.stop - result.start)
