import shlex
import time
from pathlib import Path
from typing import Annotated

import typer

from longboot import limits
from longboot.cli.messages import duration, tell, warn
from longboot.errors import count


def run(
    config: Annotated[str, typer.Argument(metavar="CONFIG", help="A YAML file, or a shipped study's name.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The study's folder.  [default: results/<name>]")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=limits.MAX_WORKERS, metavar="N", help="Worker processes.  [default: one a core]"),
    ] = None,
    replications: Annotated[
        int | None, typer.Option(metavar="R", help="Replace the config's replications.")
    ] = None,
    resamples: Annotated[int | None, typer.Option(metavar="B", help="Replace the config's resamples.")] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", help="Replace the config's seed.")] = None,
    only: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="Run only the cells that match. May be repeated."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the cells and estimate the time; write nothing.")
    ] = False,
) -> None:
    """Run a study and write its results."""
    from longboot.experiment.config import load_config
    from longboot.experiment.selection import select
    from longboot.experiment.study import expand
    from longboot.experiment.validity import validity_warnings
    from longboot.reporting.published import check_published

    began = time.monotonic()
    whole = expand(load_config(config, replications=replications, resamples=resamples, seed=seed))
    if whole.config.published:
        check_published(whole.config.published, whole.plan)
    study = select(whole, only or [])
    for warning in [*study.config.warnings, *validity_warnings(study)]:
        warn(warning)

    from longboot.cli.compare import headline
    from longboot.cli.dry_run import show_dry_run
    from longboot.execution.folder import StudyFolder
    from longboot.execution.runner import run_study
    from longboot.execution.workers import LocalWorkers
    from longboot.reporting.comparison import compare, write_comparison
    from longboot.reporting.results import load_results

    folder = StudyFolder(out or Path("results", study.config.name))
    with LocalWorkers(workers) as pool:
        if dry_run:
            show_dry_run(study, folder, pool)
            return
        with folder.claim(study.config.name):
            run_study(study, folder, pool, only=only or [])
            tell(f"Finished {count(study.plan.cell_count(), 'cell')} in {duration(time.monotonic() - began)}.")
            if study.config.published:
                results = load_results(folder)
                comparison = compare(results)
                write_comparison(results, comparison)
                tell(headline(results.name, comparison))
    tell(f"See the results with: longboot table {shlex.quote(str(folder.path))}")
