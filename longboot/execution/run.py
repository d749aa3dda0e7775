"""A run from start to finish: check the config, compute what the folder lacks, summarise it all.

Every file is written whole, and the manifest says ``complete`` only at the very end. So a run may
be killed at any moment, and the next one starts from the records that it finds.
"""

import shlex
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from longboot.config.loading import Config
from longboot.errors import InputError, RunError, inform, plural, stops_the_run, warn
from longboot.execution.compute import compute_missing
from longboot.execution.failures import report_failures
from longboot.execution.folder import StudyFolder
from longboot.execution.result_files import mark_started, write_results
from longboot.execution.shards import WHOLE_STUDY, Shard
from longboot.execution.time_estimate import format_duration
from longboot.execution.workers import Workers, open_workers
from longboot.files import write_whole
from longboot.study.expansion import Study, expand
from longboot.study.plan import Plan
from longboot.study.references import check_published, check_tables
from longboot.study.selection import select
from longboot.study.validity import study_warnings

if TYPE_CHECKING:
    from longboot.execution.store import Store

ANY_COMMAND = ("longboot", "run", "CONFIG")
"""Stands for the command that defines a study, where its config is not a known file."""

_HOW_TO_RESUME = "What is finished is saved: run the same command again to resume."


@dataclass(frozen=True)
class Run:
    """A checked request to run a study.

    Attributes
    ----------
    study : Study
        The cells to run.
    whole : Study
        Every cell of the config, with those that ``--only`` leaves out.
    folder : StudyFolder
        Where the results go.
    shard : Shard or None
        The share of the replications to run, if the study is split.
    """

    study: Study
    whole: Study
    folder: StudyFolder
    shard: Shard | None


def run_study(
    config: Config,
    out: Path | None = None,
    *,
    workers: Workers | int | None = None,
    scheduler: str | None = None,
    only: Sequence[str] = (),
    shard: str | None = None,
    prune: bool = False,
    command: Sequence[str] = ANY_COMMAND,
    extra_files: Mapping[str, str] | None = None,
    quiet: bool = False,
) -> Run:
    """Run a study into its folder, computing only the records that the folder lacks.

    Parameters
    ----------
    config, out, only, shard
        What to run and where, as for `prepare_run`.
    workers, scheduler
        Where the jobs run, as for `open_workers`.
    prune : bool
        Whether to delete the stored records that the config does not use.
    command : sequence of str
        The command line that defines the study. A failure is reported with it and ``--replay``.
    extra_files : mapping of str to str, optional
        The names and texts of further files to write into the folder.
    quiet : bool
        Whether to leave out the warnings about the config and the closing report, failed
        replications included. Progress and damaged files are still shown.

    Returns
    -------
    Run
        What was run, and the folder that holds its results.

    Raises
    ------
    InputError
        If the config or an option is bad, or the folder is not free for this study.
    RunError
        If the disk or memory runs out, the workers are lost, or every replication fails.
    """
    began = time.monotonic()
    run = prepare_run(config, out, only=only, shard=shard, quiet=quiet)
    folder = run.folder
    identity = {"name": config.name, "config": config.document, "only": list(only)}
    if run.shard:
        identity["shard"] = str(run.shard)

    with resumable(), open_workers(workers, scheduler) as pool, folder.claim(config.name):
        mark_started(folder, run.study.plan, identity, config.published)
        for name, text in (extra_files or {}).items():
            write_whole(folder.path / name, text)
        store = _reusable_records(folder)
        plan = compute_missing(run.study, folder, store, pool, run.shard or WHOLE_STUDY)
        verdict = None if run.shard else write_results(folder, plan, store, identity)
        if not quiet:
            elapsed = format_duration(time.monotonic() - began)
            inform(f"Finished {plural(plan.cell_count(), 'cell')} in {elapsed}.")
        if prune:
            deleted = plural(store.prune(run.whole.plan), "record")
            inform(f"Deleted {deleted} that this config does not use.")
        elif not quiet and (unused := store.unused(run.whole.plan)):
            kept = plural(unused, "record")
            inform(f"{kept} of other seeds or settings are kept apart; --prune deletes them.")
        if not quiet:
            report_results(folder, plan, store, verdict, command, run.shard)
    return run


def prepare_run(
    config: Config,
    out: Path | None = None,
    *,
    only: Sequence[str] = (),
    shard: str | None = None,
    quiet: bool = False,
) -> Run:
    """Make every check that needs no workers and no stored records. Nothing is written.

    Parameters
    ----------
    config : Config
        The study's config.
    out : Path, optional
        The study's folder. By default it is below ``results``, and named after the study.
    only : sequence of str
        Conditions of the form ``KEY=VALUE`` that a cell must meet to be run.
    shard : str, optional
        ``I/N``, to run the Ith of N equal shares of the replications.
    quiet : bool
        Whether to leave out the warnings about the config.

    Raises
    ------
    InputError
        If the config or an option is bad.
    """
    whole = expand(config)
    if config.published:
        check_published(config.published, whole.plan)
    check_tables(whole)
    study = select(whole, only)
    if not quiet:
        for message in [*config.warnings, *study_warnings(study)]:
            warn(message)

    share = None if shard is None else Shard.parse(shard)
    if share and config.target_mcse:
        raise InputError(
            "a shard cannot know the whole study's MCSE; remove target_mcse, or use `scheduler=`"
        )
    default = f"{config.name}-shards/{share.index}-of-{share.count}" if share else config.name
    return Run(study, whole, StudyFolder(out or Path("results", default)), share)


def report_results(
    folder: StudyFolder,
    plan: Plan,
    store: "Store",
    verdict: str | None,
    command: Sequence[str] = ANY_COMMAND,
    shard: Shard | None = None,
) -> None:
    """Tell the user the comparison's verdict, which replications failed, and what to do next.

    Raises
    ------
    RunError
        If every replication failed.
    """
    if verdict:
        inform(verdict)
    report_failures(plan, store, command)
    if shard:
        inform(
            f"This is shard {shard}. When all are done, join their folders with `longboot merge`."
        )
    else:
        inform(f"See the results with: longboot table {shlex.quote(str(folder.path))}")


@contextmanager
def resumable() -> Iterator[None]:
    """Say how to go on when work is interrupted, and make a fault of the machine a `RunError`."""
    try:
        yield
    except KeyboardInterrupt:
        inform(f"Interrupted. {_HOW_TO_RESUME}")
        raise
    except MemoryError:
        raise RunError(f"memory ran out; try fewer `workers=`. {_HOW_TO_RESUME}") from None
    except OSError as error:
        if stops_the_run(error):
            cause = f"cannot write the results: {error.strerror}. Free some space"
        else:
            cause = f"the system stopped the run: {error}"
        raise RunError(f"{cause}. {_HOW_TO_RESUME}") from None


def _reusable_records(folder: StudyFolder) -> "Store":
    """Open the folder's records, and drop those that cannot be trusted."""
    from longboot.execution.store import Store  # Arrow loads slowly, so a bad config never waits.

    store = Store(folder.records)
    for path in store.damaged:
        warn(f"{path} is damaged; its replications will be computed again")
        path.unlink()
    return store
