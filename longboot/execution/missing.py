"""Finding which records a plan wants and a store does not have."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from longboot.execution.shards import Shard
from longboot.study.plan import Plan

if TYPE_CHECKING:
    from longboot.execution.store import RecordFile


@dataclass(frozen=True)
class Gap:
    """A range of one design's replications, with the ids of the methods that lack them."""

    design: str
    start: int
    stop: int
    methods: list[str]


@dataclass(frozen=True)
class MissingRecords:
    """The gaps in a store, and how many records are wanted in all."""

    gaps: list[Gap]
    wanted: int

    @property
    def count(self) -> int:
        """The number of records that are missing."""
        return sum((gap.stop - gap.start) * len(gap.methods) for gap in self.gaps)

    @property
    def stored(self) -> int:
        """The number of wanted records that are not missing."""
        return self.wanted - self.count


def find_missing(
    plan: Plan, shard: Shard, files: Mapping[str, Sequence["RecordFile"]]
) -> MissingRecords:
    """Compare a shard's share of a plan with the stored files, which are given by design id."""
    gaps, total = [], 0
    for number, design in enumerate(plan.designs):
        wanted: dict[range, list[str]] = defaultdict(list)
        for cell in design.cells:
            wanted[shard.share(cell.replications, number)].append(cell.method)
        for span, methods, covering in _stretches(wanted, files.get(design.id, [])):
            total += len(span) * len(methods)
            if absent := [m for m in methods if not any(m in file.methods for file in covering)]:
                gaps.append(Gap(design.id, span.start, span.stop, absent))
    return MissingRecords(gaps, total)


def _stretches(
    wanted: Mapping[range, list[str]], files: Sequence["RecordFile"]
) -> Iterator[tuple[range, list[str], list["RecordFile"]]]:
    """Cut the replications wherever a wanted range or a file starts or stops.

    Each stretch comes with the methods that want it and the files that cover it.
    """
    spans = [*wanted, *(range(file.start, file.stop) for file in files)]
    edges = sorted({edge for span in spans for edge in (span.start, span.stop)})
    upcoming = sorted(files, key=lambda file: -file.start)
    covering: list[RecordFile] = []
    for start, stop in itertools.pairwise(edges):
        while upcoming and upcoming[-1].start <= start:
            covering.append(upcoming.pop())
        covering = [file for file in covering if file.stop > start]
        methods = (method for span, ids in wanted.items() if start in span for method in ids)
        yield range(start, stop), list(dict.fromkeys(methods)), covering
