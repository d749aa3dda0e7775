"""Keeping every interval, a plugin's included, inside the range of its target.

The limits are cut to the range. That loses no possible value, so the coverage stays as it was.
Forming a correlation's interval on Fisher's scale would keep it in range too, but under long
memory it covers far less often.
"""

import math

import numpy as np

from longboot.inference.base import Inference
from longboot.inference.scoring import Record
from longboot.targets import Target


def cut_to_range(record: Record, inference: Inference, target: Target) -> Record:
    """Return an inference's record, with an interval's limits cut to the target's range."""
    if not _is_cut(inference, target):
        return record
    limits = record.keys() & {"lower", "upper"}
    return record | {name: np.clip(record[name], *target.bounds) for name in limits}


def range_revisions(inference: Inference | None, target: Target) -> tuple[str, ...]:
    """Return what the cut adds to a method's record id, which is nothing if it is never made."""
    return ("cut_to_range.1",) if inference and _is_cut(inference, target) else ()


def _is_cut(inference: Inference, target: Target) -> bool:
    return "coverage" in inference.reports and any(map(math.isfinite, target.bounds))
