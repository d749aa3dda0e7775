"""Resampling the resamples, for the inferences that ask for more than one level.

Each resample is treated as a series of its own: the bootstrap is fitted to it, and draws one
resample at the next level. So a level costs as many fits as there are resamples.
"""

import copy
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from longboot.bootstraps import Bootstrap, Resampler
from longboot.estimators import Estimator
from longboot.numerics import Floats
from longboot.sample import Sample
from longboot.study.design import stream


def deeper_streams(rng: np.random.Generator, count: int) -> list[np.random.Generator]:
    """Return a stream for each of `count` levels below the first, and leave `rng` as it was.

    So no level's draws depend on how many levels the other methods ask for.
    """
    if not count:
        return []
    key = copy.deepcopy(rng).bit_generator.random_raw(2).tolist()
    return [stream(*key, "level", level) for level in range(2, count + 2)]


def one_by_one(sample: Sample) -> list[Sample]:
    """Split a sample into samples of one series."""
    return [sample.take(slice(row, row + 1)) for row in range(sample.count)]


@dataclass(frozen=True)
class Generation:
    """One resample of each of some series, with the fitted bootstrap that drew it."""

    parents: Sequence[Sample]
    resamplers: Sequence[Resampler]
    children: Sequence[Sample]

    @classmethod
    def draw(
        cls, bootstrap: Bootstrap, parents: Sequence[Sample], rng: np.random.Generator
    ) -> Self:
        """Fit the bootstrap to each parent, which is a sample of one, and resample it once."""
        resamplers = [bootstrap.fit(parent) for parent in parents]
        children = [resampler.draw(1, rng) for resampler in resamplers]
        for parent, child in zip(parents, children, strict=True):
            child.truth = parent.truth
        return cls(parents, resamplers, children)

    def estimates(self, estimator: Estimator) -> tuple[Floats, Floats]:
        """Return the estimate on each child, and the reference value that it is measured from."""
        resampled, reference = np.empty((2, len(self.parents)))
        families = zip(self.parents, self.resamplers, self.children, strict=True)
        for place, (parent, resampler, child) in enumerate(families):
            resampled[place] = resampler.estimator_for_resamples(estimator, parent)(child)[0]
            reference[place] = resampler.reference_value(estimator, parent)
        if lost := np.count_nonzero(~np.isfinite(resampled + reference)):
            raise ValueError(f"{estimator.kind} gave no estimate on {lost} resamples of resamples")
        return resampled, reference
