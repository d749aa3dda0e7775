"""Splitting a study among machines that do not talk to each other."""

import re
from dataclasses import dataclass
from typing import Self

from longboot import limits
from longboot.errors import InputError


@dataclass(frozen=True)
class Shard:
    """The Ith of N equal shares of every cell's replications.

    Since every shard has a part of every cell, shards cost the same whatever the cells cost.
    """

    index: int = 1
    count: int = 1

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read ``I/N``, or raise an `InputError`."""
        match = re.fullmatch(r"\s*(\d{1,9})\s*/\s*(\d{1,9})\s*", text)
        if not match or not 1 <= int(match[1]) <= int(match[2]):
            raise InputError(
                f"`shard=` {text} is not I/N with I from 1 to N; the first of four shards is 1/4"
            )
        if int(match[2]) > limits.MAX_SHARDS:
            raise InputError(
                f"`shard=` {text} is over the limit of {limits.MAX_SHARDS:,} shards; use fewer"
            )
        return cls(int(match[1]), int(match[2]))

    def share(self, replications: int, design_number: int) -> range:
        """Return the replications of a cell that fall to this shard.

        The shares rotate from one design to the next, so that no shard gets every remainder.
        """
        turn = (self.index - 1 + design_number) % self.count
        return range(replications * turn // self.count, replications * (turn + 1) // self.count)

    def __str__(self) -> str:
        return f"{self.index}/{self.count}"


WHOLE_STUDY = Shard(1, 1)
