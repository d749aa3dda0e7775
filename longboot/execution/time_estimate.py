"""Estimating a study's time by running a little of it."""

import math
import time
from collections import defaultdict
from collections.abc import Sequence

from longboot.execution.workers import Workers
from longboot.study.job import Job, run_job

_MOST_PROBES = 12
_PROBE_SECONDS = 0.15


def estimate_cpu_seconds(jobs: Sequence[Job], workers: Workers) -> float:
    """Estimate the CPU time of some jobs, by timing a few of them briefly on the workers.

    Jobs with the same n and methods cost about the same, so one job of each such group is timed.
    Where there are too many groups, those of similar size share one timing.
    """
    by_work: dict[object, list[Job]] = defaultdict(list)
    for job in jobs:
        by_work[job.design.n, job.methods].append(job)
    groups = sorted(by_work.values(), key=lambda group: rough_cost(group[0]))
    groups_per_probe = max(1, math.ceil(len(groups) / _MOST_PROBES))
    seconds = 0.0
    for first in range(0, len(groups), groups_per_probe):
        alike = [job for group in groups[first : first + groups_per_probe] for job in group]
        probe = alike[len(alike) // 2]
        rate = workers.submit(_seconds_per_replication, probe).result() / rough_cost(probe)
        seconds += rate * sum(rough_cost(job) * (job.stop - job.start) for job in alike)
    return seconds


def format_duration(seconds: float) -> str:
    """Write a length of time in the unit that suits it, such as '3.5 minutes'."""
    for unit, length in (("days", 86400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * length:
            return f"{seconds / length:.1f} {unit}"
    return f"{seconds:.0f} seconds" if seconds >= 10 else f"{seconds:.1f} seconds"


def rough_cost(job: Job) -> int:
    """Count the observations that one replication handles, resamples included."""
    return job.design.n * sum(1 + method.resamples for method in job.methods)


def _seconds_per_replication(job: Job) -> float:
    run_job(job, 0)  # This loads the kernels, which must not be timed.
    began = time.process_time()
    output = run_job(job, _PROBE_SECONDS)
    return (time.process_time() - began) / (output.stop - output.start)
