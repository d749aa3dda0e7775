"""Running a study from Python."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from longboot import limits
from longboot.api.arguments import checked_count, plain
from longboot.api.loading import load
from longboot.config.document import Problems
from longboot.config.loading import load_config, read_config

if TYPE_CHECKING:
    import pandas as pd


def run(
    config: str | PathLike[str] | Mapping[str, Any],
    out: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    replications: int | None = None,
    resamples: int | None = None,
    seed: int | None = None,
) -> "pd.DataFrame":
    """Run a study from a file, a shipped name or a dict, as `longboot run` does, and return its summary."""
    from longboot.execution.closing import close_run
    from longboot.execution.folder import StudyFolder
    from longboot.execution.opening import open_study
    from longboot.execution.runner import run_study
    from longboot.execution.workers import LocalWorkers

    overrides = {"replications": replications, "resamples": resamples, "seed": seed}
    if isinstance(config, Mapping):
        study, _ = open_study(
            read_config(plain(config), Problems("the config"), "study", Path(), overrides)
        )
    else:
        study, _ = open_study(load_config(Path(config), **overrides))
    folder = StudyFolder(Path(out or Path("results", study.config.name)))
    processes = workers and checked_count("workers", workers, 1, limits.MAX_WORKERS)
    with LocalWorkers(processes) as pool, folder.claim(study.config.name):
        source = "CONFIG" if isinstance(config, Mapping) else str(config)
        store = run_study(study, folder, pool)
        close_run(folder, folder.read_plan(), store, ["longboot", "run", source])
    return load(folder.path)
