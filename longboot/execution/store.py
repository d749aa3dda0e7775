"""The `records/` folder. A part is written whole and then renamed, and its name carries its checksum."""

import hashlib
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from longboot.execution import parts
from longboot.experiment.evaluation import Outcome
from longboot.experiment.job import Result
from longboot.experiment.plan import Cell, DesignPlan
from longboot.files import write_whole

_NAME = re.compile(r"(?P<design>[0-9a-f]+)-(?P<first>\d+)-(?P<last>\d+)-(?P<checksum>[0-9a-f]+)\.parquet")
_RECORDS_IN_MEMORY = 2**21


@dataclass(frozen=True)
class Part:
    path: Path
    start: int
    stop: int
    methods: frozenset[str]
    failures: int
    cpu_seconds: float


class Store:
    """The parts that are on disk when it is opened, and those added through it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.damaged: list[Path] = []
        self.parts: dict[str, list[Part]] = defaultdict(list)
        for path in sorted(folder.glob("*.parquet")):
            if name := _NAME.fullmatch(path.name):
                self._enter(path, name)

    def add(self, result: Result) -> None:
        data = parts.encode(result)
        path = self.folder / f"{result.design}-{result.start + 1:08}-{result.stop:08}-{_checksum(data)}.parquet"
        self.folder.mkdir(exist_ok=True)
        write_whole(path, data)
        self.parts[result.design].append(_part(path, result.start, result.stop, data))

    def missing(self, design: DesignPlan, wanted: Callable[[Cell], range]) -> Iterator[tuple[range, list[str]]]:
        """Ranges of replications, each with the methods that want it and have no records for it."""
        ranges: dict[range, dict[str, None]] = defaultdict(dict)
        for cell in design.cells:
            ranges[wanted(cell)][cell.method] = None
        stored = self.parts[design.id]
        edges = sorted(
            {e for span in [*ranges, *(range(p.start, p.stop) for p in stored)] for e in (span.start, span.stop)}
        )
        upcoming, current = sorted(stored, key=lambda part: -part.start), list[Part]()
        for start, stop in itertools.pairwise(edges):
            while upcoming and upcoming[-1].start <= start:
                current.append(upcoming.pop())
            current = [part for part in current if part.stop > start]
            methods = {method: None for span, names in ranges.items() if start in span for method in names}
            if absent := [m for m in methods if not any(m in part.methods for part in current)]:
                yield range(start, stop), absent

    def reader(self, design: DesignPlan) -> Callable[[Cell], Outcome]:
        """Gives each cell's records. Neighbouring cells are loaded together, as many as fit in memory."""
        lengths: dict[str, int] = {}
        for cell in design.cells:
            lengths[cell.method] = max(cell.replications, lengths.get(cell.method, 0))
        methods = list(lengths)
        at_once = max(1, _RECORDS_IN_MEMORY // max(lengths.values()))
        loaded: dict[str, Outcome] = {}

        def read(cell: Cell) -> Outcome:
            if cell.method not in loaded:
                first = methods.index(cell.method) // at_once * at_once
                loaded.clear()
                loaded.update(self._load(design.id, {m: lengths[m] for m in methods[first : first + at_once]}))
            return loaded[cell.method].take(0, cell.replications)

        return read

    def _load(self, design: str, lengths: dict[str, int]) -> dict[str, Outcome]:
        outcomes = {method: Outcome(length) for method, length in lengths.items()}
        for part in self.parts[design]:
            if wanted := {method for method in part.methods & lengths.keys() if part.start < lengths[method]}:
                for method, piece in parts.decode(part.path.read_bytes(), wanted).items():
                    outcomes[method].put(part.start, piece.take(0, min(part.stop, lengths[method]) - part.start))
        return outcomes

    def _enter(self, path: Path, name: re.Match[str]) -> None:
        try:
            data = path.read_bytes()
        except FileNotFoundError:  # a run that is still going has removed it
            return
        if _checksum(data) == name["checksum"]:
            self.parts[name["design"]].append(_part(path, int(name["first"]) - 1, int(name["last"]), data))
        else:
            self.damaged.append(path)


def _part(path: Path, start: int, stop: int, data: bytes) -> Part:
    header = parts.read_header(data)
    return Part(path, start, stop, frozenset(header["fields"]), header["failures"], header["cpu_seconds"])


def _checksum(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]
