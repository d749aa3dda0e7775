"""The yardstick for the widths of intervals for the mean and the trend."""

import dataclasses
import math

import numpy as np
from scipy.special import ndtri

from longboot import plugin

DIFFERENCE_ABOVE = 0.25
"""Above this d, a slope's variance comes from the differences, which stay stationary past 1/2."""


class KnownProcess(plugin.Interval):
    """The interval for the mean or the trend that knows the true ARFIMA process and its scale.

    It is the least squares estimate plus or minus a normal quantile times its exact standard
    deviation, for a process with `start: stationary`. The interval is unbounded from d = 1/2 for
    the mean, and from d = 3/2 for the trend. It is a comparator for the widths of other intervals,
    and cannot be used on real data.
    """

    kind = "known_process"
    needs_truth = True
    needs_resamples = False
    reports = (*plugin.Interval.reports, "median_width")

    def cannot_serve(
        self, estimator: plugin.Estimator, bootstrap: plugin.Bootstrap | None
    ) -> str | None:
        is_least_squares = estimator.follows_units and estimator.settings().get("interval") != "gls"
        if not (estimator.target.measures_level and is_least_squares):
            return refusal(estimator)
        return super().cannot_serve(estimator, bootstrap)

    def infer(self, evidence: plugin.Evidence) -> plugin.Record:
        sample, estimate = evidence.sample, evidence.estimate
        if not isinstance(sample.truth, plugin.ArfimaModel):
            raise ValueError(f"{self.kind} needs a simulated ARFIMA series")
        is_slope = evidence.estimator.target.measures_trend
        regressor = np.arange(sample.n) - (sample.n - 1) / 2 if is_slope else np.ones(sample.n)
        weights = regressor / (regressor @ regressor)
        rounding = 1e-9 * np.abs(sample.values) @ np.abs(weights)
        if np.any(np.abs(estimate - sample.values @ weights) > rounding):
            raise plugin.InputError(refusal(evidence.estimator))

        noise = sample.truth
        if is_slope and noise.d > DIFFERENCE_ABOVE:
            noise, weights = dataclasses.replace(noise, d=noise.d - 1), np.cumsum(weights)
        se = np.full(sample.count, math.sqrt(linear_variance(noise, weights)))
        half_width = -ndtri(self.tail) * se
        return {"lower": estimate - half_width, "upper": estimate + half_width, "se": se}


def linear_variance(noise: plugin.ArfimaModel, weights: plugin.Floats) -> float:
    """Return the variance of a weighted sum of the noise, which is infinite from d = 1/2."""
    if noise.d >= 0.5:
        return math.inf
    products = np.correlate(weights, weights, "full")[weights.size - 1 :]
    terms = noise.autocovariances(weights.size - 1) * products
    return float(2 * terms.sum() - terms[0])


def refusal(estimator: plugin.Estimator) -> str:
    return (
        f"known_process needs the sample mean or the least squares slope, and {estimator.kind} "
        "gives neither; use the estimator mean or trend, without interval: gls"
    )
