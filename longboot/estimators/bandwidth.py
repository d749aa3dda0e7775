"""The number of low frequencies from which an estimator of d takes its answer."""

import typing

import numpy as np

from longboot.components.settings import Bandwidth
from longboot.detrending import residuals
from longboot.estimators.base import MemoryEstimator
from longboot.estimators.detrended import Detrended
from longboot.estimators.tuned_local_whittle import TunedLocalWhittle
from longboot.numerics import Ints
from longboot.sample import Sample

_MARK_OF_A_BANDWIDTH = typing.get_args(Bandwidth)[1]


def bandwidths(memory: MemoryEstimator, sample: Sample) -> Ints:
    """Return the bandwidth that an estimator uses on each series, with shape (count,)."""
    if isinstance(memory, Detrended):
        return bandwidths(memory.memory, residuals(sample))
    if isinstance(memory, TunedLocalWhittle):
        return memory.bandwidths(sample).astype(int)
    return np.full(sample.count, fixed_bandwidth(memory, sample.n))


def fixed_bandwidth(memory: MemoryEstimator, n: int) -> int | None:
    """Return an estimator's bandwidth, or None if it chooses one for each series.

    It is the setting `m`, or else one that is declared as a `Bandwidth`. Without either, it is the
    `reach` of an estimator that reads only the periodogram; any other's reach may count lags. An
    estimator that states no bandwidth gets the usual one.
    """
    if isinstance(memory, TunedLocalWhittle):
        return None
    fields, settings = type(memory).model_fields, memory.settings()
    declared = [key for key, field in fields.items() if _MARK_OF_A_BANDWIDTH in field.metadata]
    stated = [settings.get(key) for key in ("m", *declared)]
    if memory.view == "periodogram":
        stated.append(memory.reach())
    return next((m for m in stated if type(m) is int and m > 1), usual_bandwidth(n))


def usual_bandwidth(n: int) -> int:
    """Return n^0.65, which is local Whittle's default."""
    return int(n**0.65)
