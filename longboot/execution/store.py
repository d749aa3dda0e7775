"""The ``records/`` folder: a Parquet file for each job's output.

A file is written whole and then renamed, and its name carries its checksum.
"""

import hashlib
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from longboot.execution import parquet
from longboot.execution.missing import MissingRecords, find_missing
from longboot.execution.shards import WHOLE_STUDY, Shard
from longboot.files import write_whole
from longboot.study.job import JobOutput
from longboot.study.plan import Cell, DesignPlan, Plan
from longboot.study.records import Records

_FILE_NAME = re.compile(
    r"(?P<design>[0-9a-f]+)-(?P<first>\d+)-(?P<last>\d+)-(?P<checksum>[0-9a-f]+)\.parquet"
)
_RECORDS_IN_MEMORY = 2**21


@dataclass(frozen=True)
class RecordFile:
    """One file, which has a record for each of its methods in a range of a design's replications.

    The design and the methods are given by their ids, and replications are counted from 0.
    """

    path: Path
    design: str
    start: int
    stop: int
    methods: frozenset[str]
    failures: int
    cpu_seconds: float

    @classmethod
    def describe(cls, path: Path, design: str, start: int, stop: int, data: bytes) -> Self:
        """Describe the file whose content is `data`."""
        header = parquet.read_header(data)
        methods = frozenset(header["fields"])
        return cls(path, design, start, stop, methods, header["failures"], header["cpu_seconds"])


class Store:
    """The records that are on disk when the store is opened, and those added through it.

    Parameters
    ----------
    *folders : Path
        The folders to read. New files go to the first.

    Attributes
    ----------
    files : dict of str to list of RecordFile
        The sound files, by the id of their design.
    damaged : list of Path
        The files that do not match their checksums. They are never read.
    """

    def __init__(self, *folders: Path) -> None:
        self._folders = folders
        self.files: dict[str, list[RecordFile]] = defaultdict(list)
        self.damaged: list[Path] = []
        for path in sorted(path for folder in folders for path in folder.glob("*.parquet")):
            if name := _FILE_NAME.fullmatch(path.name):
                self._check_and_list(path, name)

    def add(self, output: JobOutput) -> None:
        """Store a job's output."""
        self._write(output.design, output.start, output.stop, parquet.encode(output))

    def copy_in(self, file: RecordFile) -> None:
        """Copy a file from another store, unless a sound copy is here already."""
        copy = self._folders[0] / file.path.name
        if not copy.exists() or copy in self.damaged:
            self._write(file.design, file.start, file.stop, file.path.read_bytes())

    def files_of(self, plan: Plan) -> list[RecordFile]:
        """Return the files of all the designs in a plan."""
        return [file for design in plan.designs for file in self.files[design.id]]

    def cpu_seconds(self, plan: Plan) -> float:
        """Return the CPU time that the stored records of a plan's designs took."""
        return sum(file.cpu_seconds for file in self.files_of(plan))

    def missing(self, plan: Plan, shard: Shard = WHOLE_STUDY) -> MissingRecords:
        """Find the records that a shard's share of a plan wants, and that are not stored."""
        return find_missing(plan, shard, self.files)

    def lacks(self, plan: Plan, shard: Shard = WHOLE_STUDY) -> int:
        """Count the missing records."""
        return self.missing(plan, shard).count

    def unused(self, plan: Plan) -> int:
        """Count the records of designs and methods that the plan does not have."""
        return sum(
            (file.stop - file.start) * len(file.methods - used)
            for file, used in self._files_with_used_methods(plan)
        )

    def prune(self, plan: Plan) -> int:
        """Delete the records that `unused` counts, and return their number.

        The other records of a file are written to a new one before it is deleted.
        """
        deleted = self.unused(plan)
        for file, used in list(self._files_with_used_methods(plan)):
            if file.methods <= used:
                continue
            if kept := parquet.decode(file.path.read_bytes(), used):
                cpu_seconds = file.cpu_seconds * len(kept) / len(file.methods)
                self.add(JobOutput(file.design, file.start, file.stop, kept, cpu_seconds))
            file.path.unlink()
            self.files[file.design].remove(file)
        return deleted

    def scalar_fields(self, design: DesignPlan) -> set[str]:
        """Return the names of the design's fields that hold one number for each replication."""
        return {name for file in self.files[design.id] for name in parquet.scalar_fields(file.path)}

    def reader(self, design: DesignPlan) -> Callable[[Cell], Records]:
        """Return a function that gives the records of any cell of a design.

        Neighbouring cells are loaded together, as many as fit in memory, so read them in order.
        """
        lengths: dict[str, int] = {}
        for cell in design.cells:
            lengths[cell.method] = max(cell.replications, lengths.get(cell.method, 0))
        methods = list(lengths)
        at_once = max(1, _RECORDS_IN_MEMORY // max(lengths.values()))
        loaded: dict[str, Records] = {}

        def read(cell: Cell) -> Records:
            if cell.method not in loaded:
                first = methods.index(cell.method) // at_once * at_once
                batch = {method: lengths[method] for method in methods[first : first + at_once]}
                loaded.clear()
                loaded.update(self._load(design.id, batch))
            return loaded[cell.method].take(0, cell.replications)

        return read

    def _load(self, design: str, lengths: dict[str, int]) -> dict[str, Records]:
        """Read the first ``lengths[method]`` replications of each method."""
        records = {method: Records(length) for method, length in lengths.items()}
        for file in self.files[design]:
            if wanted := {m for m in file.methods & lengths.keys() if file.start < lengths[m]}:
                for method, piece in parquet.decode(file.path.read_bytes(), wanted).items():
                    count = min(file.stop, lengths[method]) - file.start
                    records[method].put(file.start, piece.take(0, count))
        return records

    def _files_with_used_methods(self, plan: Plan) -> Iterator[tuple[RecordFile, set[str]]]:
        used: dict[str, set[str]] = defaultdict(set)
        for design in plan.designs:
            used[design.id].update(cell.method for cell in design.cells)
        return ((file, used[design]) for design, files in self.files.items() for file in files)

    def _write(self, design: str, start: int, stop: int, data: bytes) -> None:
        path = self._folders[0] / f"{design}-{start + 1:08}-{stop:08}-{_checksum(data)}.parquet"
        path.parent.mkdir(exist_ok=True)
        write_whole(path, data)
        self.files[design].append(RecordFile.describe(path, design, start, stop, data))

    def _check_and_list(self, path: Path, name: re.Match[str]) -> None:
        try:
            data = path.read_bytes()
        except FileNotFoundError:  # A run that is still going has removed it.
            return
        if _checksum(data) == name["checksum"]:
            design, start, stop = name["design"], int(name["first"]) - 1, int(name["last"])
            self.files[design].append(RecordFile.describe(path, design, start, stop, data))
        else:
            self.damaged.append(path)


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
