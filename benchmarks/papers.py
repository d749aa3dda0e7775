"""The five papers' CPU time, beside that of an earlier commit on the same machine.

Both run each study's full resamples on fewer replications, on one core each and at the same time,
so that any other load on the machine falls on both. The time of a run of one replication is taken
for the start-up and subtracted, and the rest is scaled to the study's own replications.
"""

import argparse
import io
import os
import resource
import subprocess
import sys
import tarfile
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from benchmarks.harness import print_table, scratch
from longboot.config.loading import load_config
from longboot.study.expansion import expand

ROOT = Path(__file__).parents[1]
PAPERS = ("arteche2020", "grose2014", "kapetanios2011", "ko2008", "maharaj1999")


def cpu_seconds(source: Path, study: str, replications: int, folder: Path) -> float:
    """Run a study with the longboot in a folder, and return the CPU time of all its processes."""
    command = [sys.executable, "-m", "longboot", "run", study, "--workers", "1"]
    command += ["--replications", str(replications), "--out", tempfile.mkdtemp(dir=folder)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    environment = os.environ | {"PYTHONPATH": str(source)}
    subprocess.run(command, cwd=source, env=environment, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def minutes(source: Path, study: str, share: float, folder: Path) -> float:
    """Return the CPU minutes that a whole study would take, from a share of its replications."""
    cells = [cell for design in expand(load_config(study)).plan.designs for cell in design.cells]
    whole = sum(cell.replications for cell in cells) / len(cells)
    replications = max(2, round(share * whole))
    cpu_seconds(source, study, 1, folder)  # This compiles the kernels.
    fixed, part = (cpu_seconds(source, study, count, folder) for count in (1, replications))
    return (fixed + (part - fixed) * (whole - 1) / (replications - 1)) / 60


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.papers", description=__doc__)
    parser.add_argument("--against", default="f905c68", help="the commit; by default 0.1.0")
    parser.add_argument("--share", type=float, default=0.128, help="of the replications")
    arguments = parser.parse_args()
    times = {}
    with scratch() as folder, ProcessPoolExecutor(2) as pool:
        archive = subprocess.check_output(["git", "archive", arguments.against], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(earlier := folder / "earlier", filter="data")
        for study in PAPERS:
            runs = [
                pool.submit(minutes, source, study, arguments.share, folder)
                for source in (earlier, ROOT)
            ]
            times[f"`{study}`"] = [run.result() for run in runs]
    times["all five"] = list(map(sum, zip(*times.values(), strict=True)))
    rows = [[name, f"{a:.1f}", f"{b:.1f}", f"{a / b:.2f}x"] for name, (a, b) in times.items()]
    print_table(["study", f"{arguments.against}, CPU minutes", "now, CPU minutes", "ratio"], rows)


if __name__ == "__main__":
    main()
