"""One job's work: a design, a range of its replications, and its methods."""

import dataclasses
import math
import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from longboot.method import Method
from longboot.sample import Observed, Replications, describe
from longboot.study.design import Design
from longboot.study.evaluation import Evaluator, by_bootstrap
from longboot.study.records import Records

_MAX_RESULT_BYTES = 2**25
_MAX_RESAMPLED_ESTIMATES = 2**22
_STEP_SECONDS = 0.1


@dataclass(frozen=True)
class Job:
    design: Design
    methods: tuple[Method, ...]
    start: int
    stop: int

    def over(self, start: int, stop: int) -> "Job":
        return dataclasses.replace(self, start=start, stop=stop)

    @property
    def size(self) -> int:
        """Its number of records."""
        return (self.stop - self.start) * len(self.methods)


@dataclass(frozen=True)
class JobOutput:
    """Records for a range of one design's replications, by method id."""

    design: str
    start: int
    stop: int
    outcomes: dict[str, Records]
    cpu_seconds: float


def run_job(job: Job, seconds: float = math.inf, strict: bool = False) -> JobOutput:
    """Work from the job's start until it is done, about `seconds` have passed or the result is large.

    A replication's records do not depend on where a job starts or stops, so jobs are cut by the clock
    and need no estimate of their cost.
    """
    deadline, cpu = time.monotonic() + seconds, time.thread_time()
    steps: list[dict[Method, Records]] = []
    size = 0
    with np.errstate(all="ignore"):
        for step in _steps(job, Evaluator(strict)):
            steps.append(step)
            size += sum(
                values.nbytes for outcome in step.values() for values in outcome.record.values()
            )
            if time.monotonic() > deadline or size > _MAX_RESULT_BYTES:
                break
        outcomes = {
            method.id: Records.join([step[method] for step in steps]) for method in job.methods
        }
        _add_truth(job, outcomes)
    done = outcomes[job.methods[0].id].count
    return JobOutput(job.design.id, job.start, job.start + done, outcomes, time.thread_time() - cpu)


def _steps(job: Job, evaluator: Evaluator) -> Iterator[dict[Method, Records]]:
    """Every method's outcome, a few replications at a time."""
    design, width = job.design, job.design.block_size
    plain, groups = by_bootstrap(job.methods)
    per_series = max((len(group) * group[0].resamples for group in groups), default=1)
    most = max(1, _MAX_RESAMPLED_ESTIMATES // per_series)
    pace = 1 if groups else width
    needs_truth = any(part.needs_truth for method in job.methods for part in method.parts())
    truth = design.dgp.truth() if needs_truth else None
    for origin in range(job.start - job.start % width, job.stop, width):
        row, last = max(job.start - origin, 0), min(job.stop - origin, width)
        try:
            sample = (Observed if evaluator.strict else Replications)(
                design.draw_block(origin // width), truth
            )
        except Exception as error:
            if evaluator.lets_through(error):
                raise
            lost = Records(
                last - row,
                errors=dict.fromkeys(range(last - row), f"the DGP failed: {describe(error)}"),
            )
            yield dict.fromkeys(job.methods, lost)
            continue
        whole = evaluator.without_resamples(plain, sample)
        while row < last:
            end, began = min(row + pace, last), time.monotonic()
            step = {method: outcome.take(row, end) for method, outcome in whole.items()}
            for group in groups:
                streams = [
                    design.bootstrap_stream(origin + r, group[0].bootstrap) for r in range(row, end)
                ]
                step |= evaluator.with_resamples(group, sample.take(slice(row, end)), streams)
            yield step
            if time.monotonic() - began < _STEP_SECONDS and end - row == pace:
                pace = min(2 * pace, most)
            row = end


def _add_truth(job: Job, outcomes: dict[str, Records]) -> None:
    truth = job.design.dgp.truth()
    values = {
        e: e.true_value(truth, job.design.n) for e in {method.estimator for method in job.methods}
    }
    for method in job.methods:
        outcome = outcomes[method.id]
        outcome.record["truth"] = np.full(outcome.count, float(values[method.estimator]))
