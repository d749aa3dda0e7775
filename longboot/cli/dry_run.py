"""What `longboot run --dry-run` prints."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from longboot.cli.messages import duration
from longboot.components.base import Component
from longboot.components.labels import Labels
from longboot.errors import plural
from longboot.execution.folder import StudyFolder
from longboot.execution.runner import missing_jobs
from longboot.execution.shards import Shard
from longboot.execution.store import Store
from longboot.execution.time_estimate import forecast_cpu_seconds
from longboot.execution.workers import Workers
from longboot.reporting.tables.naming import SlotNames
from longboot.study.expansion import Study
from longboot.study.plan import DesignPlan

T = TypeVar("T")
_MOST_LINES = 60


def show_dry_run(study: Study, folder: StudyFolder, workers: Workers, shard: Shard) -> None:
    if folder.is_study():
        folder.read_manifest()  # refuses a newer format, whose records would be misread
    plan = study.plan
    print(
        f"{study.config.name}: {plural(len(plan.designs), 'design')}, {plural(plan.cell_count(), 'cell')}"
    )
    groups: dict[object, list[DesignPlan]] = {}
    for design in plan.designs:
        groups.setdefault((design.labels["n"], tuple(design.cells)), []).append(design)
    for designs in _abridged(list(groups.values()), "sets of cells"):
        _show_group(study, designs)

    jobs = missing_jobs(study, Store(folder.records), shard)
    if not jobs:
        print(f"\nEvery record is already in {folder.path}; estimated time: none.")
        return
    cpu = forecast_cpu_seconds(jobs, workers)
    if study.config.target_mcse:
        print(
            "\nCells that reach their target MCSE stop early, so this is the most that it can take.",
            end="",
        )
    print(
        f"\nEstimated time: {duration(1 + cpu / workers.slots())} on {plural(workers.slots(), 'worker')}"
    )


def _show_group(study: Study, designs: list[DesignPlan]) -> None:
    """Designs of one n with the same cells."""
    cells = designs[0].cells
    replications = " or ".join(f"{r:,}" for r in sorted({cell.replications for cell in cells}))
    print(
        f"\nn={designs[0].labels['n']}: {plural(len(designs), 'design')} x "
        f"{plural(len(cells), 'method')}, {replications} replications"
    )
    for title, rows, slots in [
        ("designs", [design.labels for design in designs], ["dgp"]),
        ("methods", [cell.labels for cell in cells], ["estimator", "bootstrap", "inference"]),
    ]:
        print(f"  {title}")
        for line in _abridged(_describe(rows, slots), title):
            print(f"    {line}")
    parts: list[Component] = [
        part for design in designs for part in study.designs[design.id].dgp.parts()
    ]
    parts += (part for cell in cells for part in study.methods[cell.method].parts())
    if rules := dict.fromkeys(
        f"{p.kind} {key}: {rule} = {getattr(p, key)}"
        for p in parts
        for key, rule in p.rules.items()
    ):
        print("  rules", *rules, sep="\n    ")


def _describe(rows: Sequence[Labels], slots: Sequence[str]) -> list[str]:
    blank = dict.fromkeys([*slots, *(column for row in rows for column in row)], "")
    full = [blank | row for row in rows]
    names = [SlotNames(slot, full) for slot in slots]
    common = [f"({kind}: {text})" for slot in names for kind, text in slot.common.items() if text]
    lines = [
        " + ".join(filter(None, (name(row) for name in names))) + _resamples(row) for row in full
    ]
    return common + lines


def _resamples(row: Labels) -> str:
    return f", {row['resamples']} resamples" if row.get("resamples") else ""


def _abridged(items: Sequence[T], what: str) -> Iterator[T]:
    yield from items[:_MOST_LINES]
    if len(items) > _MOST_LINES:
        print(f"    ... and {len(items) - _MOST_LINES:,} more {what}; narrow the list with --only")
