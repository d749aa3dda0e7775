"""How long a user waits for small jobs, in units of the time that the usual libraries take to load.

The unit is the time of ``python -c "import numpy, pandas, scipy.stats"``. It is measured before
each command. A command runs first with an empty cache of kernels, and then again. The table has the
medians of some rounds, whose number is the optional argument.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import longboot
from benchmarks.harness import on_cores, print_table, scratch, write_config

ROUNDS = 3
UNIT = ["-c", "import numpy, pandas, scipy.stats"]
TINY = {
    "n": 150,
    "replications": 9,
    "dgp": {"kind": "arfima", "d": 0.3},
    "estimator": "local_whittle",
    "inference": "asymptotic",
}
SIEVE = {"bootstrap": {"kind": "sieve", "prefilter": "same"}, "inference": "percentile"}


def daily_series(n: int, folder: Path) -> Path:
    """Write a CSV file of dates and values, and return its path."""
    days = np.datetime64("2000-01-01") + np.arange(n)
    values = longboot.simulate("arfima", n, d=0.3, seed=1)
    lines = ["date,value", *(f"{day},{x:.4f}" for day, x in zip(days, values, strict=True))]
    path = folder / f"{n}.csv"
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def seconds(arguments: list[object], folder: Path, cache: Path) -> float:
    """Time Python in a new folder below `folder`, with a given cache of kernels."""
    here = Path(tempfile.mkdtemp(dir=folder))
    package = str(Path(longboot.__file__).parents[1])
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": package}
    command = [sys.executable, *map(str, arguments)]
    began = time.perf_counter()
    subprocess.run(command, cwd=here, env=environment, capture_output=True, check=True)
    return time.perf_counter() - began


def main() -> None:
    rounds = int(sys.argv[1]) if sys.argv[1:] else ROUNDS
    compileall.compile_dir(Path(longboot.__file__).parent, quiet=1)  # as an installation does
    with scratch() as folder, on_cores(2):
        commands = {
            "`analyze nile`": ["analyze", "nile"],
            "`analyze`, 100 days": ["analyze", daily_series(100, folder)],
            "`analyze`, 5000 days": ["analyze", daily_series(5000, folder)],
            "`run`, 9 replications, no bootstrap": ["run", write_config(TINY, folder)],
            "`run`, 9 replications, prefiltered sieve": ["run", write_config(TINY | SIEVE, folder)],
            "`run quickstart --replications 9`": ["run", "quickstart", "--replications", 9],
        }
        units: list[float] = []
        later: dict[str, list[float]] = {name: [] for name in commands}
        first: dict[str, list[float]] = {name: [] for name in commands}
        for _ in range(rounds):
            for name, arguments in commands.items():
                cache = Path(tempfile.mkdtemp(dir=folder))
                units.append(seconds(UNIT, folder, cache))
                for times in (first, later):
                    times[name].append(seconds(["-m", "longboot", *arguments], folder, cache))

    unit = statistics.median(units)
    rows = [["the unit", f"{unit:.2f}", "1", "", ""]]
    for name in commands:
        medians = [statistics.median(times[name]) for times in (later, first)]
        rows.append([name, *(f"{value:.2f}" for each in medians for value in (each, each / unit))])
    print_table(["command", "seconds", "units", "the first time, seconds", "units"], rows)


if __name__ == "__main__":
    main()
