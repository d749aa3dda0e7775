"""How time and memory grow with a study: `python -m benchmarks.limits [CASE]...`."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from benchmarks.harness import Cost, measure, print_table, scratch, write_config

Config = dict[str, Any]

_BASE: Config = {"replications": 2, "n": 32, "dgp": {"kind": "arfima", "d": 0.3}}
_BLOCKS: Config = {
    "estimator": {"kind": "local_whittle", "m": "n^0.5"},
    "bootstrap": {
        "kind": "moving_block",
        "block": "n^(1/3)",
        "prefilter": {"kind": "local_whittle", "m": "n^0.5"},
    },
    "inference": "basic",
}


@dataclass(frozen=True)
class Case:
    """A study that grows in one direction: its config at any size, and what to time."""

    config: Callable[[int], Config]
    least: int
    """A size whose cost is all start-up."""
    size: int
    commands: tuple[str, ...] = ("run",)


def _grid(designs: int, methods: int) -> Config:
    """Return a grid whose estimators, 20 at most, each have a cell and one for each level."""
    estimators = min(20, methods // 2)
    levels = [round(0.5 + i / 10**5, 5) for i in range(methods // estimators - 1)]
    return {
        "n": 64,
        "dgp": {"kind": "arfima", "d": 0.3, "mean": f"1..{designs}"},
        "estimator": {"kind": "local_whittle", "m": f"5..{4 + estimators}"},
        "inference": {"kind": "asymptotic", "level": levels},
    }


_GRID_COMMANDS = ("--dry-run", "run", "table")
CASES = {
    "n": Case(lambda n: _BLOCKS | {"n": n, "replications": 40, "resamples": 99}, 64, 100_000),
    "replications": Case(
        lambda r: {
            "replications": r,
            "estimator": {"kind": "local_whittle", "m": 8},
            "inference": "asymptotic",
        },
        2,
        1_000_000,
    ),
    "designs": Case(lambda cells: _grid(cells // 40, 40), 40, 100_000, _GRID_COMMANDS),
}
ON_REQUEST = {
    "methods": Case(lambda cells: _grid(1, cells), 40, 100_000, _GRID_COMMANDS),
    "most-resamples": Case(lambda b: _BLOCKS | {"n": 128, "resamples": b}, 9, 1_000_000),
    "longest-series": Case(
        lambda n: _BLOCKS | {"n": n, "replications": 1, "resamples": 2}, 64, 10_000_000
    ),
}


def costs(case: Case, size: int, parent: Path) -> list[Cost]:
    """Measure each of a case's commands at one size."""
    config = write_config(_BASE | case.config(size), parent)
    out = config.with_name("out")
    run = ["run", config, "--out", out, "--workers", 1]
    arguments = {"run": run, "--dry-run": [*run, "--dry-run"], "table": ["table", out]}
    return [measure(*arguments[command]) for command in case.commands]


def rows(name: str, case: Case) -> list[list[str]]:
    """Return a row for each command, which compares the full size with a tenth of it."""
    with scratch() as parent:
        costs(case, case.least, parent)  # a first run compiles the kernels
        measured = [costs(case, size, parent) for size in (case.least, case.size // 10, case.size)]
    found = []
    for command, start, tenth, full in zip(case.commands, *measured, strict=True):
        small, large = (cost.cpu_seconds - start.cpu_seconds for cost in (tenth, full))
        seconds = [f"{value:.2f}" for value in (start.cpu_seconds, small, large)]
        ratio = f"{large / small:.1f}" if small > 0 else "-"
        memory = [f"{cost.megabytes:,.0f}" for cost in (tenth, full)]
        found.append([name, f"{case.size:,}", f"`{command}`", *seconds, ratio, *memory])
    return found


def main(names: list[str]) -> None:
    known = CASES | ON_REQUEST
    if unknown := set(names) - known.keys():
        sys.exit(f"unknown case {min(unknown)}; choose from {', '.join(known)}")
    header = [
        "case",
        "size",
        "command",
        "start-up, s",
        "a tenth, s",
        "all, s",
        "ratio",
        "a tenth, MB",
        "all, MB",
    ]
    print_table(header, [row for name in names or CASES for row in rows(name, known[name])])


if __name__ == "__main__":
    main(sys.argv[1:])
