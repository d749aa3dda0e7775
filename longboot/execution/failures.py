"""Finding the replications that failed, and running one again to see why."""

import re
from dataclasses import dataclass

from longboot.errors import InputError
from longboot.execution.store import Store
from longboot.sample import Observed
from longboot.study.evaluation import Evaluator
from longboot.study.expansion import Study
from longboot.study.plan import Cell, DesignPlan, Plan
from longboot.study.records import Records


@dataclass(frozen=True)
class Failure:
    """One cell's failed replications, by the first of them."""

    design: DesignPlan
    cell: Cell
    count: int
    replication: int
    """Counted from 1."""
    message: str

    @property
    def address(self) -> str:
        """What `--replay` takes."""
        return f"{self.design.id}:{self.cell.method}:{self.replication}"


def find_failures(plan: Plan, store: Store) -> list[Failure]:
    failures = []
    for design in plan.designs:
        if any(part.failures for part in store.parts[design.id]):
            read = store.reader(design)
            for cell in design.cells:
                if errors := read(cell).errors:
                    failures.append(
                        Failure(design, cell, len(errors), min(errors) + 1, errors[min(errors)])
                    )
    return failures


def replay(study: Study, address: str) -> Records:
    """One replication of one cell, in this process and with no exception caught."""
    match = re.fullmatch(r"(\w+):(\w+):([1-9]\d{0,9})", address)
    if not match or match[1] not in study.designs or match[2] not in study.methods:
        raise InputError(
            f"--replay {address} names no replication of this study; "
            "copy the whole command that the run printed, and leave the config as it was"
        )
    design, method, replication = (
        study.designs[match[1]],
        study.methods[match[2]],
        int(match[3]) - 1,
    )
    block, row = divmod(replication, design.block_size)
    series, evaluator = (
        Observed(design.draw_block(block)[row], design.dgp.truth()),
        Evaluator(strict=True),
    )
    if method.bootstrap is None:
        outcome = evaluator.without_resamples([method], series)[method]
    else:
        outcome = evaluator.with_resamples(
            [method], series, [design.bootstrap_stream(replication, method.bootstrap)]
        )[method]
    if outcome.errors:  # nothing raised, so there is no deeper traceback to show
        raise FloatingPointError(outcome.errors[0])
    return outcome
