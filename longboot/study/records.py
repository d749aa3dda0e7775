"""One method's records for a run of consecutive replications."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from longboot.inference import Record
from longboot.metrics import CellRecords
from longboot.study.plan import Cell

TRUTH_FIELDS = ("truth", "null_holds")
"""The fields that come from the design and not the series, so that a failure has them too."""


@dataclass
class Records:
    """One method's records for consecutive series.

    Parameters
    ----------
    count : int
        The number of series.
    record : Record
        The fields by name, each with an entry for every series. A failed series has NaN in the
        fields that the method computes.
    errors : dict
        Why each series that failed did so, by its row.
    """

    count: int
    record: Record = field(default_factory=dict)
    errors: dict[int, str] = field(default_factory=dict)

    def computed(self) -> np.typing.NDArray[np.bool_]:
        """Return a mask of the series that have been run, whether or not they failed."""
        known = np.zeros(self.count, bool)
        for values in self.record.values():
            known |= ~np.isnan(values if values.ndim == 1 else values[:, 0])
        known[list(self.errors)] = True
        return known

    def take(self, start: int, stop: int) -> "Records":
        """Return the records of the rows from `start` up to but not `stop`."""
        record = {name: values[start:stop] for name, values in self.record.items()}
        errors = {
            row - start: message for row, message in self.errors.items() if start <= row < stop
        }
        return Records(stop - start, record, errors)

    def put(self, start: int, piece: "Records") -> None:
        """Copy other records in, from the row `start` on. A new field is NaN in the other rows."""
        for name, values in piece.record.items():
            if name not in self.record:
                self.record[name] = np.full((self.count, *values.shape[1:]), np.nan, values.dtype)
            self.record[name][start : start + piece.count] = values
        self.errors |= {start + row: message for row, message in piece.errors.items()}

    @classmethod
    def join(cls, pieces: Sequence["Records"]) -> "Records":
        """Return the records of several runs of series, one after another."""
        whole, start = cls(sum(piece.count for piece in pieces)), 0
        for piece in pieces:
            whole.put(start, piece)
            start += piece.count
        return whole

    def for_cell(self, cell: Cell) -> CellRecords:
        """Return these records with what a metric needs to know about their cell."""
        return CellRecords(
            self.record, cell.replications, len(self.errors), cell.reports, cell.labels, cell.tail
        )
