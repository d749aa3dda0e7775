"""The `records/` folder. A part is written whole and then renamed, and its name carries its checksum."""

import hashlib
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from longboot.execution import parts
from longboot.execution.shards import Shard
from longboot.files import write_whole
from longboot.study.job import JobOutput
from longboot.study.plan import Cell, DesignPlan, Plan
from longboot.study.records import Records

_NAME = re.compile(
    r"(?P<design>[0-9a-f]+)-(?P<first>\d+)-(?P<last>\d+)-(?P<checksum>[0-9a-f]+)\.parquet"
)
_RECORDS_IN_MEMORY = 2**21


@dataclass(frozen=True)
class Part:
    path: Path
    design: str
    start: int
    stop: int
    methods: frozenset[str]
    failures: int
    cpu_seconds: float


class Store:
    """The parts that are on disk when it is opened, and those added through it."""

    def __init__(self, *folders: Path) -> None:
        """New parts go to the first folder."""
        self._folders = folders
        self.damaged: list[Path] = []
        self.parts: dict[str, list[Part]] = defaultdict(list)
        for path in sorted(path for folder in folders for path in folder.glob("*.parquet")):
            if name := _NAME.fullmatch(path.name):
                self._enter(path, name)

    def add(self, result: JobOutput) -> None:
        self._write(result.design, result.start, result.stop, parts.encode(result))

    def adopt(self, part: Part) -> None:
        """Copy in another store's part."""
        if (
            not (self._folders[0] / part.path.name).exists()
            or self._folders[0] / part.path.name in self.damaged
        ):
            self._write(part.design, part.start, part.stop, part.path.read_bytes())

    def missing(self, plan: Plan, shard: Shard) -> Iterator[tuple[DesignPlan, range, list[str]]]:
        """Ranges of replications, each with the methods that want it and have no records for it."""
        for number, design in enumerate(plan.designs):
            wanted: dict[range, dict[str, None]] = defaultdict(dict)
            for cell in design.cells:
                wanted[shard.share(cell.replications, number)][cell.method] = None
            for span, methods in _gaps(wanted, self.parts[design.id]):
                yield design, span, methods

    def lacks(self, plan: Plan, shard: Shard | None = None) -> int:
        """How many records are missing. An empty store lacks them all."""
        return sum(
            len(span) * len(methods) for _, span, methods in self.missing(plan, shard or Shard())
        )

    def unused(self, plan: Plan) -> int:
        """How many records are of designs or methods that the plan does not have."""
        return sum(
            (part.stop - part.start) * len(part.methods - used)
            for part, used in self._with_uses(plan)
        )

    def prune(self, plan: Plan) -> int:
        """Delete those. A part with some records in use is written anew before it goes."""
        deleted = self.unused(plan)
        for part, used in list(self._with_uses(plan)):
            if kept := parts.decode(part.path.read_bytes(), used) if part.methods - used else None:
                cpu_seconds = part.cpu_seconds * len(kept) / len(part.methods)
                self.add(JobOutput(part.design, part.start, part.stop, kept, cpu_seconds))
            if kept is not None:
                part.path.unlink()
                self.parts[part.design].remove(part)
        return deleted

    def scalar_fields(self, design: DesignPlan) -> set[str]:
        return {name for part in self.parts[design.id] for name in parts.scalar_fields(part.path)}

    def reader(self, design: DesignPlan) -> Callable[[Cell], Records]:
        """Gives each cell's records. Neighbouring cells are loaded together, as many as fit in memory."""
        lengths: dict[str, int] = {}
        for cell in design.cells:
            lengths[cell.method] = max(cell.replications, lengths.get(cell.method, 0))
        methods = list(lengths)
        at_once = max(1, _RECORDS_IN_MEMORY // max(lengths.values()))
        loaded: dict[str, Records] = {}

        def read(cell: Cell) -> Records:
            if cell.method not in loaded:
                first = methods.index(cell.method) // at_once * at_once
                loaded.clear()
                loaded.update(
                    self._load(design.id, {m: lengths[m] for m in methods[first : first + at_once]})
                )
            return loaded[cell.method].take(0, cell.replications)

        return read

    def _load(self, design: str, lengths: dict[str, int]) -> dict[str, Records]:
        outcomes = {method: Records(length) for method, length in lengths.items()}
        for part in self.parts[design]:
            if wanted := {
                method for method in part.methods & lengths.keys() if part.start < lengths[method]
            }:
                for method, piece in parts.decode(part.path.read_bytes(), wanted).items():
                    outcomes[method].put(
                        part.start, piece.take(0, min(part.stop, lengths[method]) - part.start)
                    )
        return outcomes

    def _with_uses(self, plan: Plan) -> Iterator[tuple[Part, set[str]]]:
        used: dict[str, set[str]] = defaultdict(set)
        for design in plan.designs:
            used[design.id].update(cell.method for cell in design.cells)
        return ((part, used[design]) for design, stored in self.parts.items() for part in stored)

    def _write(self, design: str, start: int, stop: int, data: bytes) -> None:
        path = self._folders[0] / f"{design}-{start + 1:08}-{stop:08}-{_checksum(data)}.parquet"
        path.parent.mkdir(exist_ok=True)
        write_whole(path, data)
        self.parts[design].append(_part(path, design, start, stop, data))

    def _enter(self, path: Path, name: re.Match[str]) -> None:
        try:
            data = path.read_bytes()
        except FileNotFoundError:  # a run that is still going has removed it
            return
        if _checksum(data) == name["checksum"]:
            self.parts[name["design"]].append(
                _part(path, name["design"], int(name["first"]) - 1, int(name["last"]), data)
            )
        else:
            self.damaged.append(path)


def _gaps(
    wanted: dict[range, dict[str, None]], stored: list[Part]
) -> Iterator[tuple[range, list[str]]]:
    """Sweep the replications from edge to edge, keeping the parts that span the current stretch."""
    spans = [*wanted, *(range(part.start, part.stop) for part in stored)]
    upcoming, current = sorted(stored, key=lambda part: -part.start), list[Part]()
    for start, stop in itertools.pairwise(
        sorted({edge for span in spans for edge in (span.start, span.stop)})
    ):
        while upcoming and upcoming[-1].start <= start:
            current.append(upcoming.pop())
        current = [part for part in current if part.stop > start]
        methods = {
            method: None for span, names in wanted.items() if start in span for method in names
        }
        if absent := [
            method for method in methods if not any(method in part.methods for part in current)
        ]:
            yield range(start, stop), absent


def _part(path: Path, design: str, start: int, stop: int, data: bytes) -> Part:
    header = parts.read_header(data)
    return Part(
        path,
        design,
        start,
        stop,
        frozenset(header["fields"]),
        header["failures"],
        header["cpu_seconds"],
    )


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
