"""What a finished run or merge tells its user."""

import shlex
from collections.abc import Sequence

from longboot.errors import RunError, count, tell, warn
from longboot.execution.failures import find_failures
from longboot.execution.folder import StudyFolder
from longboot.execution.store import Store
from longboot.experiment.plan import Plan
from longboot.reporting.comparison import compare, headline, write_comparison
from longboot.reporting.results import load_results


def close_run(folder: StudyFolder, plan: Plan, store: Store, command: Sequence[str]) -> None:
    """`command` is the one that defines the study, to which `--replay` can be added."""
    if folder.published.exists():
        results = load_results(folder)
        comparison = compare(results)
        write_comparison(results, comparison)
        tell(headline(results.name, comparison))
    report_failures(plan, store, command)
    tell(f"See the results with: longboot table {shlex.quote(str(folder.path))}")


def report_failures(plan: Plan, store: Store, command: Sequence[str]) -> None:
    if not (failures := find_failures(plan, store)):
        return
    first, failed = failures[0], sum(failure.count for failure in failures)
    labels = first.design.labels | first.cell.labels
    where = ", ".join(
        f"{key}={labels[key]}" for key in ("n", "dgp", "estimator", "bootstrap", "inference") if key in labels
    )
    warn(
        f"{count(failed, 'replication')} failed, in {count(len(failures), 'cell')}; the metrics leave them out.\n"
        f"The first is replication {first.replication} of {where}:\n  {first.message}\n"
        f"Replay it with a traceback:\n  {shlex.join([*command, '--replay', first.address])}"
    )
    if failed == sum(cell.replications for design in plan.designs for cell in design.cells):
        raise RunError("every replication failed")
