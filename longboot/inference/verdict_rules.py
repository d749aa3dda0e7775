"""From intervals, and the evidence for each explanation of a series, to a verdict in one word."""

import math
from collections.abc import Mapping
from typing import Literal

from longboot.numerics.rivals.evidence import RIVALS

MemoryVerdict = Literal["long", "antipersistent", "unit_root", "not_shown"]
TrendVerdict = Literal["rise", "fall", "not_shown"]

MARGIN = math.log(3)
"""An explanation is ruled out when another has three times its evidence."""
_UNIT_ROOT_MARGIN = math.log(30)
"""A unit root stands unless short memory or a slow cycle has thirty times its evidence.

It need not beat those two, since no test can rule out a stationary root just below 1.
"""
NEAR_ONE = 0.9
"""An interval for d that reaches this allows a unit root."""


def memory_verdict(lower: float, upper: float, log_evidence: Mapping[str, float]) -> MemoryVerdict:
    """Judge a series' memory by an interval for d and by `Explanations.log_evidence`."""
    rival = max(log_evidence[name] for name in RIVALS)
    long, unit_root = log_evidence["long"], log_evidence["unit_root"]
    if lower > 0:
        bar = max(
            long - MARGIN,
            max(log_evidence["shifts"], log_evidence["trend"]) + MARGIN,
            rival - _UNIT_ROOT_MARGIN,
        )
        if upper >= NEAR_ONE and unit_root > bar:
            return "unit_root"
        if long > rival + MARGIN:
            return "long"
    if upper < 0:
        # Near d = -1, short memory with an MA root near -1 is the same thing by another name.
        is_the_same = lower <= -NEAR_ONE and rival == log_evidence["short_memory"]
        if is_the_same or log_evidence["antipersistent"] > rival + MARGIN:
            return "antipersistent"
    return "not_shown"


def trend_verdict(lower: float, upper: float) -> TrendVerdict:
    """Judge a trend by an interval for its slope."""
    return "rise" if lower > 0 else "fall" if upper < 0 else "not_shown"
