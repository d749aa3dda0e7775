"""What a finished run or merge tells its user."""

import shlex
from collections.abc import Sequence

from longboot.config.published import read_published
from longboot.errors import RunError, inform, plural, warn
from longboot.execution.failures import find_failures
from longboot.execution.folder import StudyFolder
from longboot.execution.store import Store
from longboot.files import read_csv, write_csv
from longboot.study.comparison import COMPARISON_COLUMNS, compare, headline
from longboot.study.plan import Plan


def close_run(folder: StudyFolder, plan: Plan, store: Store, command: Sequence[str]) -> None:
    """`command` is the one that defines the study, to which `--replay` can be added."""
    if folder.published.exists():
        comparison = compare(read_csv(folder.summary), read_published(folder.published))
        write_csv(folder.comparison, [*plan.columns(), *COMPARISON_COLUMNS], comparison.rows)
        inform(headline(folder.read_manifest()["name"], comparison))
    report_failures(plan, store, command)
    inform(f"See the results with: longboot table {shlex.quote(str(folder.path))}")


def report_failures(plan: Plan, store: Store, command: Sequence[str]) -> None:
    if not (failures := find_failures(plan, store)):
        return
    first, failed = failures[0], sum(failure.count for failure in failures)
    labels = first.design.labels | first.cell.labels
    where = ", ".join(
        f"{key}={labels[key]}"
        for key in ("n", "dgp", "estimator", "bootstrap", "inference")
        if key in labels
    )
    warn(
        f"{plural(failed, 'replication')} failed, in {plural(len(failures), 'cell')}; the metrics leave them out.\n"
        f"The first is replication {first.replication} of {where}:\n  {first.message}\n"
        f"Replay it with a traceback:\n  {shlex.join([*command, '--replay', first.address])}"
    )
    if failed == sum(cell.replications for design in plan.designs for cell in design.cells):
        raise RunError("every replication failed")
