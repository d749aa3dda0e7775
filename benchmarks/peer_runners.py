"""Timing a peer on given series. Neither its start-up nor its compilation is counted."""

import shutil
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numba
import numpy as np

from benchmarks.harness import on_cores, scratch


@dataclass(frozen=True)
class Timed:
    seconds: float
    """The CPU time for one resample, or for one series where there is no bootstrap."""
    answers: np.ndarray
    """A row for each series."""


@dataclass(frozen=True)
class PythonPeer:
    name: str
    loop: Callable[[np.ndarray, np.random.Generator, int], np.ndarray]

    def missing(self) -> str | None:
        return None

    def run(self, series: np.ndarray, draws: int) -> Timed:
        rng = np.random.default_rng(1)
        numba.set_num_threads(1)  # threads that share a core would slow a compiled peer down
        with on_cores(1):
            self.loop(series[0], rng, draws)
            began = time.process_time()
            answers = [self.loop(x, rng, draws) for x in series]
            seconds = time.process_time() - began
        return Timed(seconds / (len(series) * draws), np.array(answers))


@dataclass(frozen=True)
class RPeer:
    name: str
    script: str
    packages: tuple[str, ...]
    setting: float
    """The script's last argument."""

    def missing(self) -> str | None:
        """What must be installed first."""
        if not shutil.which("Rscript"):
            return "R"
        for package in self.packages:
            if subprocess.run(
                ["Rscript", "-e", f"library({package})"], capture_output=True, check=False
            ).returncode:
                return f"the R package {package}"
        return None

    def run(self, series: np.ndarray, draws: int) -> Timed:
        with scratch() as folder, on_cores(1):
            np.savetxt(folder / "series.csv", series, delimiter=",")
            command = [
                "Rscript",
                Path(__file__).with_name(self.script),
                folder / "series.csv",
                draws,
                self.setting,
            ]
            printed = subprocess.check_output(list(map(str, command)), text=True)
        numbers = np.array(printed.split(), float)
        return Timed(numbers[0], numbers[1:].reshape(len(series), -1))
