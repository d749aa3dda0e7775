"""The estimate of the time left, on runs whose pieces and clock are made up."""

import pytest

from longboot.execution.time_left import TimeLeft
from longboot.study.job import Job, JobOutput
from tests import helpers


class Run:
    def __init__(self, sizes, workers):
        study = helpers.study(f"{{n: {sizes}, dgp: arfima, estimator: gph}}")
        methods = [tuple(study.methods[c.method] for c in p.cells) for p in study.plan.designs]
        self.jobs = [
            Job(study.designs[plan.id], own, 0, 1000)
            for plan, own in zip(study.plan.designs, methods, strict=True)
        ]
        self.now = 0.0
        self.left = TimeLeft(self.jobs, workers, lambda: self.now)

    def finish(self, replications, cpu_seconds, waited=0.0):
        job, self.now = self.jobs[0], self.now + waited
        records = dict.fromkeys(method.id for method in job.methods)
        self.left.add(JobOutput(job.design.id, 0, replications, records, cpu_seconds))
        return self.left.seconds()


def test_compiling_is_not_taken_for_the_cost_of_a_replication():
    run = Run([64], workers=2)
    assert [run.finish(1, 15), run.finish(1, 15)] == [None, None]
    assert run.finish(100, 1.5) == pytest.approx(898 * 0.015 / 2)


def test_a_slow_start_is_forgotten_at_the_next_piece():
    run = Run([64], workers=1)
    run.finish(10, 1.5)
    assert run.finish(100, 1.5) == pytest.approx(890 * 0.015)


def test_replications_that_really_are_slow_are_believed():
    run = Run([64], workers=1)
    assert [run.finish(1, 20), run.finish(1, 20)] == [None, 998 * 20]


def test_longer_series_that_are_still_to_come_count_for_more():
    assert Run([64, 640], workers=1).finish(1000, 1) == pytest.approx(10)


def test_workers_that_share_a_core_count_for_less():
    run = Run([64], workers=2)
    left = [run.finish(10, 0.75, waited=0.75) for _ in range(20)]
    assert left[-1] == pytest.approx(800 * 0.075)
