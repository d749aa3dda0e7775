"""Kill a study at random moments, resume it, and compare its summary with an unbroken run's.

python -m benchmarks.kills [--kills 50] [--replications 400]
"""

import argparse
import os
import random
import signal
import subprocess
import sys
import time
from pathlib import Path

import yaml

from benchmarks.harness import print_table, scratch

STUDY = {
    "name": "kills",
    "resamples": 199,
    "n": [64, 128],
    "dgp": {"kind": "arfima", "d": [0.1, 0.2, 0.3, 0.4], "ar": [0, 0.3, 0.6]},
    "estimator": {"kind": "local_whittle", "m": [8, 15]},
    "bootstrap": {"kind": "local_periodogram", "k": 5},
    "inference": ["asymptotic", "basic"],
}


def start_run(config: Path, out: Path) -> subprocess.Popen[bytes]:
    """Start a run in a process group of its own."""
    command = [sys.executable, "-m", "longboot", "run", config, "--out", out, "--workers", "2"]
    return subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True)


def run_to_end(config: Path, out: Path) -> bytes:
    """Run a study to its end, and return its summary."""
    process = start_run(config, out)
    messages = process.communicate()[1].decode()
    if process.returncode or "damaged" in messages:
        raise RuntimeError(messages)
    return (out / "summary.csv").read_bytes()


def kill_after(seconds: float, whole_group: bool, config: Path, out: Path) -> bool:
    """Start a run, kill it after a time, and tell whether it was still going.

    Its processes share its standard error, so one that is left behind causes a timeout.
    """
    process = start_run(config, out)
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        (os.killpg if whole_group else os.kill)(process.pid, signal.SIGKILL)
    messages = process.communicate(timeout=10)[1].decode()
    complains = any(word in messages for word in ("damaged", "Traceback", "leaked"))
    if complains or process.returncode not in (0, -signal.SIGKILL):
        raise RuntimeError(messages)
    return process.returncode != 0


def seconds_to_first_records(config: Path, out: Path) -> float:
    began, process = time.monotonic(), start_run(config, out)
    while process.poll() is None and not any(out.glob("records/*.parquet")):
        time.sleep(0.02)
    seconds = time.monotonic() - began
    messages = process.communicate()[1].decode()
    if process.returncode:
        raise RuntimeError(messages)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--replications", type=int, default=400)
    options, rng = parser.parse_args(), random.Random(1)
    with scratch() as home:
        config, folders = home / "study.yaml", [home / "killed-0"]
        config.write_text(yaml.safe_dump(STUDY | {"replications": options.replications}))
        latest = 1.5 * seconds_to_first_records(config, home / "unbroken")
        kills = of_group = after_writing = 0
        while kills < options.kills:
            whole_group, before = rng.random() < 0.5, set(folders[-1].glob("records/*.parquet"))
            if kill_after(rng.uniform(0, latest), whole_group, config, folders[-1]):
                kills += 1
                of_group += whole_group
                after_writing += set(folders[-1].glob("records/*.parquet")) > before
            else:  # it finished first, so the remaining kills need a new folder
                folders.append(home / f"killed-{len(folders)}")
        unbroken = (home / "unbroken" / "summary.csv").read_bytes()
        same = sum(run_to_end(config, folder) == unbroken for folder in folders)
    results = {
        "kills": str(kills),
        "of the whole group": str(of_group),
        "latest moment": f"{latest:.1f} s",
        "after new records": str(after_writing),
        "identical summaries": f"{same} of {len(folders)}",
    }
    print_table(list(results), [list(results.values())])
    sys.exit(same < len(folders))


if __name__ == "__main__":
    main()
