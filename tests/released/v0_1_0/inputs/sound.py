"""A plugin that keeps the contract, with a component of each slot."""

import numpy as np

from longboot import plugin


@plugin.dgp(d=1.0)
def own_walk(n, rng):
    """A random walk."""
    return rng.standard_normal(n).cumsum()


@plugin.estimator(target="mean", invariant=True)
def own_median(x):
    """The median."""
    return np.median(x)


@plugin.bootstrap
def own_signs(x, rng):
    """Deviations from the mean, with random signs."""
    return x.mean() + (x - x.mean()) * rng.choice([-1, 1], x.size)


@plugin.inference
def own_range(resampled):
    """The range of the resampled estimates."""
    return resampled.min(), resampled.max()


@plugin.metric
def own_absolute_error(estimate, truth):
    """The mean absolute error."""
    return np.abs(estimate - truth)
