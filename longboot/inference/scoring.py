"""How a cell's records become its metrics.

Each inference's module defines a scorer beside the class that writes the records. A scorer is
found by the names of the fields that it reads, so stored records can be scored without their
config, and a plugin's inference gets the usual metrics by using the usual field names.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from longboot.numerics import Floats, measures
from longboot.numerics.measures import Measure

Record: TypeAlias = dict[str, Floats]
"""Named fields, each with an entry for every series. The names decide the metrics."""
Measures: TypeAlias = dict[str, Measure]
ScoreFunction: TypeAlias = Callable[[Record], Measures]

ACCURACY = ("bias", "sd", "rmse")
"""The metrics of anything that gives an estimate."""
PROPORTIONS: set[str] = set()
"""The metrics that are a share of the replications. Scorers add their own."""


@dataclass(frozen=True)
class _Scorer:
    fields: frozenset[str]
    score: ScoreFunction


_SCORERS: list[_Scorer] = []
_UNSCORED = {"truth", "null_holds", "se", "p_value", "critical_lower", "critical_upper"}


def scorer(
    *fields: str, proportions: tuple[str, ...] = ()
) -> Callable[[ScoreFunction], ScoreFunction]:
    """Register a function that gives the metrics of every record with these fields.

    Parameters
    ----------
    *fields : str
        The fields that it reads, apart from ``truth``, which every record has.
    proportions : tuple of str
        Those of its metrics that are a share of the replications.
    """

    def register(function: ScoreFunction) -> ScoreFunction:
        _SCORERS.append(_Scorer(frozenset(fields), function))
        PROPORTIONS.update(proportions)
        return function

    return register


def score(record: Record, reports: tuple[str, ...]) -> Measures:
    """Compute a cell's metrics from its records.

    Parameters
    ----------
    record : Record
        The fields of every replication. One that failed, or is not yet run, holds NaN.
    reports : tuple of str
        The metrics that the cell promises. They come first, and have no value without records.

    Returns
    -------
    dict of str to Measure
        A field that no scorer reads is reported by its mean, under its own name.
    """
    nothing = Measure(np.nan, np.zeros(1), 0)
    found = dict.fromkeys(reports, nothing)
    unread = record.keys() - _UNSCORED
    with np.errstate(all="ignore"):
        for each in _SCORERS:
            if each.fields <= record.keys():
                found |= each.score(record)
                unread -= each.fields
        if "unbounded" in reports and (se := record.get("se")) is not None:
            found["unbounded"] = measures.share(np.isinf(se), ~np.isnan(se))
        found |= {name: measures.mean(record[name]) for name in sorted(unread)}
    return found or {"value": nothing}


@scorer("estimate")
def _score_estimates(record: Record) -> Measures:
    error = record["estimate"] - record["truth"]
    return {
        "bias": measures.mean(error),
        "sd": measures.standard_deviation(record["estimate"]),
        "rmse": measures.root_mean_square(error),
    }


@scorer("statistic")
def _score_statistics(record: Record) -> Measures:
    values = record["statistic"]
    return {"mean": measures.mean(values), "sd": measures.standard_deviation(values)}
