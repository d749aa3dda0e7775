"""One job's work: a design, a range of its replications, and its methods."""

import dataclasses
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np

from longboot.errors import RunError
from longboot.faults import UNWATCHED, Attempt, Watch
from longboot.method import Method
from longboot.sample import Observed, Replications
from longboot.statistics import Statistic
from longboot.study.design import Design
from longboot.study.evaluation import Evaluator, by_bootstrap
from longboot.study.records import Records

_MAX_RESULT_BYTES = 2**25
_MAX_RESAMPLED_ESTIMATES = 2**22
_MAX_STEP_SECONDS = 0.5
_STEP_GROWTH = 8


@dataclass(frozen=True)
class Job:
    """Some methods to apply to a design's replications from `start` up to but not `stop`.

    Its `watch` is told of each piece of work, and may skip those that would end the process.
    """

    design: Design
    methods: tuple[Method, ...]
    start: int
    stop: int
    watch: Watch = UNWATCHED

    def over(self, start: int, stop: int) -> "Job":
        """Return the same job for another range of replications."""
        return dataclasses.replace(self, start=start, stop=stop)

    @property
    def size(self) -> int:
        """The number of records that it computes: one for each replication and method."""
        return (self.stop - self.start) * len(self.methods)

    @property
    def place(self) -> str:
        """Its design, as a message names it."""
        return f"n={self.design.n}, {self.design.dgp}"


@dataclass(frozen=True)
class JobOutput:
    """Records for a range of one design's replications, by method id."""

    design: str
    start: int
    stop: int
    records: dict[str, Records]
    cpu_seconds: float


def run_job(job: Job, seconds: float = math.inf, strict: bool = False) -> JobOutput:
    """Compute a job's records from its start, until it is done, time is up or they grow large.

    A replication's records do not depend on where a job starts or stops. So jobs can be cut by the
    clock, and need no estimate of their cost.

    Parameters
    ----------
    job : Job
        The work to do.
    seconds : float
        About how long to work. At least one replication is always done.
    strict : bool
        Whether to raise a method's exception, instead of recording it as a failure.

    Returns
    -------
    JobOutput
        Its `stop` says how far the job got.

    Raises
    ------
    RunError
        On a fault of the machine, or if a true value cannot be computed.
    """
    deadline, cpu_at_start = time.monotonic() + seconds, time.thread_time()
    steps: list[dict[Method, Records]] = []
    size = 0
    with np.errstate(all="ignore"):
        for step in _steps(job, strict, min(seconds / 2, _MAX_STEP_SECONDS)):
            steps.append(step)
            for records in step.values():
                size += sum(values.nbytes for values in records.record.values())
            if time.monotonic() > deadline or size > _MAX_RESULT_BYTES:
                break
        by_method = {}
        for method in job.methods:
            by_method[method.id] = Records.join([step[method] for step in steps])
        with _finding_truth(job, strict):
            _add_truth(job, by_method)
    stop = job.start + by_method[job.methods[0].id].count
    return JobOutput(job.design.id, job.start, stop, by_method, time.thread_time() - cpu_at_start)


def _steps(job: Job, strict: bool, step_seconds: float) -> Iterator[dict[Method, Records]]:
    """Yield every method's records, for a few replications at a time.

    Methods without a bootstrap take a whole block of series at once. The others start with one
    series a step, and the step grows until it takes `step_seconds`. Each step has a cost for every
    method, so steps should be long, but not so long that the job cannot stop on time.
    """
    design, block_size = job.design, job.design.block_size
    plain, groups = by_bootstrap(job.methods)
    estimates_per_series = max((len(group) * group[0].resamples for group in groups), default=1)
    max_step_size = max(1, _MAX_RESAMPLED_ESTIMATES // estimates_per_series)
    step_size = 1 if groups else block_size
    needs_truth = any(part.needs_truth for method in job.methods for part in method.parts())
    with _finding_truth(job, strict):
        truth = design.dgp.truth() if needs_truth else None

    for block_start in range(job.start - job.start % block_size, job.stop, block_size):
        row, stop = max(job.start - block_start, 0), min(job.stop - block_start, block_size)
        block, block_watch = block_start // block_size, job.watch.from_row(block_start)
        with Attempt(strict) as drawing, job.watch.doing(design.dgp, block):
            values = design.draw_block(block)
        if drawing.failure:
            errors = dict.fromkeys(range(stop - row), f"the DGP failed: {drawing.failure}")
            yield dict.fromkeys(job.methods, Records(stop - row, errors=errors))
            continue
        sample = Observed(values, truth) if strict else Replications(values, truth, block_watch)
        whole_block = Evaluator(strict, block_watch).without_resamples(plain, sample)
        while row < stop:
            end, began = min(row + step_size, stop), time.monotonic()
            step = {method: records.take(row, end) for method, records in whole_block.items()}
            replications = range(block_start + row, block_start + end)
            evaluator = Evaluator(strict, block_watch.from_row(row))
            series = sample.take(slice(row, end))
            for group in groups:
                streams = [design.bootstrap_stream(r, group[0].bootstrap) for r in replications]
                step |= evaluator.with_resamples(group, series, streams)
            yield step
            if groups:
                affordable = step_seconds * (end - row) / max(time.monotonic() - began, 1e-6)
                step_size = max(1, int(min(affordable, _STEP_GROWTH * step_size, max_step_size)))
            row = end


@contextmanager
def _finding_truth(job: Job, strict: bool) -> Iterator[None]:
    """Stop the run if a true value cannot be had, since that is no one replication's failure."""
    with Attempt(strict) as attempt:
        yield
    if attempt.failure:
        raise RunError(
            f"the true value cannot be computed at {job.place} ({attempt.failure}); "
            "mend the DGP's `truth` or the estimator's `true_value`"
        )


def _add_truth(job: Job, by_method: dict[str, Records]) -> None:
    """Give every replication, failed or not, the true value of its estimator's target.

    Those of a statistic's test are also told whether its null hypothesis holds.
    """
    model, n = job.design.dgp.truth(), job.design.n
    estimators = {method.estimator for method in job.methods}
    truths = {estimator: float(estimator.true_value(model, n)) for estimator in estimators}
    for method in job.methods:
        records = by_method[method.id]
        records.record["truth"] = np.full(records.count, truths[method.estimator])
        if method.inference and isinstance(method.estimator, Statistic):
            holds = method.estimator.checked_null_holds(model, n)
            records.record["null_holds"] = np.full(records.count, holds, dtype=float)
