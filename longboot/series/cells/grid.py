"""A file as rows of text cells, before anything is known of what they mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

Row = tuple[str, ...]
T = TypeVar("T")

COMMENT: Row = ("#",)
"""What stands in the place of a comment, and of a line that is skipped."""


@dataclass(frozen=True)
class Grid:
    """The cells of a file.

    Attributes
    ----------
    source : str
        What messages call the file.
    rows : list of tuple of str
        One for each line of the file, so that row i is line i + 1.
    delimiter : str
        What separated the cells: a space for any run of blanks, or '' if nothing did.
    notes : list of str
        What was left out or assumed.
    """

    source: str
    rows: list[Row]
    delimiter: str
    notes: list[str]


def spread(items: Sequence[T]) -> Sequence[T]:
    """Return a few hundred items from all over, which is enough to judge a file's layout."""
    return items[:: len(items) // 200 + 1]
