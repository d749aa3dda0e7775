import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from longboot import limits
from longboot.cli.catalogue import complete_study
from longboot.cli.messages import duration
from longboot.cli.options import Only
from longboot.errors import InputError, RunError, inform, plural

if TYPE_CHECKING:
    from longboot.execution.workers import Workers
    from longboot.study.expansion import Study

_GO_ON = "What is finished is saved: run the same command again to resume."


def run(
    config: Annotated[
        str,
        typer.Argument(
            metavar="CONFIG",
            help="A YAML file, or a shipped study's name.",
            autocompletion=complete_study,
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The study's folder.  [default: results/<name>]"),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(
            min=1,
            max=limits.MAX_WORKERS,
            metavar="N",
            help="Worker processes.  [default: one a core]",
        ),
    ] = None,
    replications: Annotated[
        int | None, typer.Option(metavar="R", help="Replace the config's replications.")
    ] = None,
    resamples: Annotated[
        int | None, typer.Option(metavar="B", help="Replace the config's resamples.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="S", help="Replace the config's seed.")
    ] = None,
    only: Only = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show the cells and estimate the time; write nothing.")
    ] = False,
    shard: Annotated[
        str | None,
        typer.Option(metavar="I/N", help="Run the Ith of N equal shares, for `longboot merge`."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    prune: Annotated[
        bool,
        typer.Option("--prune", help="Delete the stored records that this config does not use."),
    ] = False,
    replay: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Run one failed replication, with its traceback."),
    ] = None,
) -> None:
    """Run a study and write its results. Only what its folder lacks is computed."""
    from longboot.config.loading import load_config
    from longboot.execution.opening import open_study

    began = time.monotonic()
    overrides = {"replications": replications, "resamples": resamples, "seed": seed}
    whole, study = open_study(load_config(config, **overrides), only or [])
    if replay:
        _replay(whole, replay)
        return

    from longboot.cli.dry_run import show_dry_run
    from longboot.execution.closing import close_run, report_failures
    from longboot.execution.folder import StudyFolder
    from longboot.execution.runner import run_study
    from longboot.execution.shards import Shard

    share, name = None if shard is None else Shard.parse(shard), study.config.name
    if share and study.config.target_mcse:
        raise InputError(
            "a shard cannot know the whole study's MCSE; remove target_mcse, or use --scheduler"
        )
    default = (
        Path("results", f"{name}-shards", f"{share.index}-of-{share.count}")
        if share
        else Path("results", name)
    )
    folder = StudyFolder(out or default)
    command = [
        "longboot",
        "run",
        config,
        *(f"--{k}={v}" for k, v in overrides.items() if v is not None),
    ]
    with _workers(workers, scheduler) as pool:
        if dry_run:
            show_dry_run(study, folder, pool, share or Shard())
            return
        with _resumable(), folder.claim(name):
            store = run_study(study, folder, pool, only or [], share)
            inform(
                f"Finished {plural(study.plan.cell_count(), 'cell')} in {duration(time.monotonic() - began)}."
            )
            if prune:
                inform(
                    f"Deleted {plural(store.prune(whole.plan), 'record')} that this config does not use."
                )
            elif unused := store.unused(whole.plan):
                inform(
                    f"{plural(unused, 'record')} of other seeds or settings are kept apart; --prune deletes them."
                )
            if share:
                report_failures(study.plan, store, command)
                inform(
                    f"This is shard {share}. When all are done, join their folders with `longboot merge`."
                )
            else:
                close_run(folder, folder.read_plan(), store, command)


def _workers(processes: int | None, scheduler: str | None) -> "Workers":
    if scheduler is None:
        from longboot.execution.workers import LocalWorkers

        return LocalWorkers(processes)
    if processes:
        raise InputError(
            "--workers counts local processes, and --scheduler uses the cluster's; give one of them"
        )
    from longboot.execution.cluster import ClusterWorkers

    return ClusterWorkers(scheduler)


def _replay(study: "Study", address: str) -> None:
    import traceback

    from longboot.execution.failures import replay

    try:
        outcome = replay(study, address)
    except InputError:
        raise
    except Exception:
        traceback.print_exc()
        raise typer.Exit(1) from None
    print(
        "It did not fail:",
        ", ".join(f"{name} = {values[0]}" for name, values in outcome.record.items()),
    )


@contextmanager
def _resumable() -> Iterator[None]:
    """However a run is stopped, say how to go on. A batch system's SIGTERM counts as Ctrl-C."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except KeyboardInterrupt:
        inform(f"Interrupted. {_GO_ON}")
        raise
    except MemoryError:
        raise RunError(f"memory ran out; try fewer --workers. {_GO_ON}") from None
    except OSError as error:
        raise RunError(
            f"cannot write the results: {error.strerror or error}. Free some space. {_GO_ON}"
        ) from None
    finally:
        signal.signal(signal.SIGTERM, previous)
