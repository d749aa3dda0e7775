"""Timing a whole `longboot run`, as a user would see it."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
import yaml
from threadpoolctl import threadpool_limits


@dataclass(frozen=True)
class Run:
    seconds: float
    parent_megabytes: float
    worker_megabytes: float
    config: Path
    folder: Path


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="longboot-bench-") as folder:
        yield Path(folder)


@contextlib.contextmanager
def on_cores(count: int) -> Iterator[None]:
    """Confine this process, and all that it starts, to some of its cores where the system allows that."""
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    if allowed:
        os.sched_setaffinity(0, sorted(allowed)[-count:])
    try:
        with threadpool_limits(1):
            yield
    finally:
        if allowed:
            os.sched_setaffinity(0, allowed)


def run_longboot(config: dict[str, Any], parent: Path, workers: int = 1) -> Run:
    """Run a study in a new folder, on as many cores as it has workers."""
    home = Path(tempfile.mkdtemp(dir=parent))
    path = home / "study.yaml"
    path.write_text(yaml.safe_dump(config))
    command = [sys.executable, "-m", "longboot", "run", path, "--out", home / "out", "--workers", str(workers)]
    peaks = {"parent": 0, "worker": 0}
    with on_cores(workers), (home / "log").open("w") as log:
        began = time.perf_counter()
        process = subprocess.Popen(command, stdout=log, stderr=log)
        watched = psutil.Process(process.pid)
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                peaks["parent"] = max(peaks["parent"], watched.memory_info().rss)
                peaks["worker"] = max([peaks["worker"], *(child.memory_info().rss for child in watched.children())])
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.wait(0.25)
        seconds = time.perf_counter() - began
    if process.returncode:
        raise RuntimeError((home / "log").read_text())
    return Run(seconds, peaks["parent"] / 1e6, peaks["worker"] / 1e6, path, home / "out")


def print_table(header: list[str], rows: list[list[str]]) -> None:
    """In Markdown, ready for the docs."""
    for row in [header, ["---"] * len(header), *rows]:
        print("|", " | ".join(row), "|", flush=True)
    print()
