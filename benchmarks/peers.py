"""longboot's whole command beside the same work done with its peers, each on one core.

The peer is given the study's own first series, so the two answers differ by resampling noise alone.
"""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from benchmarks import peer_loops
from benchmarks.harness import Run, on_cores, print_table, run_longboot, scratch
from longboot.execution.folder import describe_machine
from longboot.execution.store import Store
from longboot.experiment.config import load_config
from longboot.experiment.study import expand

RESAMPLES = 999
PEER_SERIES = 16
Z_LIMIT = 4


@dataclass(frozen=True)
class Case:
    work: str
    peer_name: str
    at_least: int
    config: dict[str, Any]
    peer: Callable[..., Any]
    """From a series and a generator to the limits of its interval."""


WHITTLE = {"kind": "local_whittle", "m": 11}
CASES = [
    Case(
        "prefiltered sieve + local Whittle, n=128, m=11",
        "statsmodels + pyelw",
        200,
        {
            "n": 128,
            "replications": 20_000,
            "estimator": WHITTLE,
            "bootstrap": {"kind": "sieve", "order": 4, "start": "zero", "prefilter": WHITTLE},
        },
        partial(peer_loops.prefiltered_sieve_local_whittle, m=11, order=4, resamples=RESAMPLES),
    ),
]


def series_and_answers(run: Run) -> tuple[np.ndarray, np.ndarray]:
    study = expand(load_config(run.config))
    (plan,) = study.plan.designs
    record = Store(run.folder / "records").reader(plan)(plan.cells[-1]).record
    answers = np.column_stack([record["lower"], record["upper"]])
    return study.designs[plan.id].first_series(PEER_SERIES), answers[:PEER_SERIES]


def measure(case: Case) -> tuple[list[str], bool]:
    config = {"dgp": {"kind": "arfima", "d": 0.3}, "resamples": RESAMPLES, "inference": "percentile"} | case.config
    with scratch() as folder:
        run_longboot(config | {"replications": 2}, folder)  # a first run compiles the kernels
        run = run_longboot(config, folder)
        series, ours = series_and_answers(run)
    rng = np.random.default_rng(1)
    with on_cores(1):
        began = time.perf_counter()
        theirs = np.array([case.peer(x, rng) for x in series])
        peer_time = (time.perf_counter() - began) / (PEER_SERIES * RESAMPLES)
    our_time = run.seconds / (config["replications"] * RESAMPLES)
    gaps = ours - theirs
    z = np.abs(gaps.mean(axis=0) / gaps.std(axis=0, ddof=1) * np.sqrt(PEER_SERIES)).max()
    numbers = [
        f"{1e6 * peer_time:.0f}",
        f"{1e6 * our_time:.2f}",
        f"{peer_time / our_time:.0f}x",
        f"{case.at_least}x",
    ]
    return [case.work, case.peer_name, *numbers, f"{z:.1f}", f"{run.megabytes:.0f}"], z < Z_LIMIT


def main() -> None:
    print(describe_machine(), end="\n\n")
    rows, agreed = zip(*map(measure, CASES), strict=True)
    header = ["work", "peer", "peer, µs", "longboot, µs", "ratio", "target", "z of the answers", "worker, MB"]
    print_table(header, list(rows))
    sys.exit(0 if all(agreed) else "longboot and a peer gave different answers")


if __name__ == "__main__":
    main()
