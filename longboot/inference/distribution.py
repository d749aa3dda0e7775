"""The mean, sd and two quantiles of an estimator, in a bootstrap and across replications."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.components.settings import Probability
from longboot.inference.base import Evidence, Inference
from longboot.inference.scoring import Measures, Record, scorer
from longboot.numerics import measures


class Summary(Inference):
    """The base of inferences that report a distribution's mean, sd and equal-tailed quantiles."""

    reports = ("mean", "sd", "lower", "upper")
    level: Annotated[Probability, Field(description="the probability between lower and upper")] = (
        0.95
    )

    @property
    def tail(self) -> float:
        """The probability in each tail, (1 - level) / 2."""
        return (1 - self.level) / 2


class Distribution(Summary):
    """The mean, sd and equal-tailed quantiles of the resampled estimates.

    Each is computed for every series, and then averaged over the series. The sd has divisor B - 1,
    and the p quantile is the ceil(pB)-th smallest of the B values. With `origin: reference` they
    describe the bootstrap's errors, resampled estimate - reference value.

    Efron and Tibshirani (1993), chapters 6 and 13.
    """

    kind = "distribution"
    origin: Annotated[
        Literal["zero", "reference"],
        Field(description="what resampled estimates are measured from"),
    ] = "zero"

    def infer(self, evidence: Evidence) -> Record:
        origin = evidence.reference if self.origin == "reference" else 0.0
        return {
            "resampled_mean": evidence.resampled.mean(axis=1) - origin,
            "resampled_sd": evidence.resampled.std(axis=1, ddof=1),
            "resampled_lower": evidence.quantile(self.tail) - origin,
            "resampled_upper": evidence.quantile(1 - self.tail) - origin,
        }


class SamplingDistribution(Summary):
    """The mean, sd and equal-tailed quantiles of the estimates across the replications.

    It is the Monte Carlo distribution that `distribution` tries to match, with the same
    conventions, and needs no bootstrap. One series is a single draw from it, so it serves
    simulations only.
    """

    kind = "sampling_distribution"
    needs_resamples = False
    needs_truth = True

    def infer(self, evidence: Evidence) -> Record:
        return {"draw": evidence.estimate, "tail": np.full(evidence.sample.count, self.tail)}


@scorer(*(f"resampled_{name}" for name in Summary.reports))
def _score_bootstrap_distributions(record: Record) -> Measures:
    return {name: measures.mean(record[f"resampled_{name}"]) for name in Summary.reports}


@scorer("draw", "tail")
def _score_draws(record: Record) -> Measures:
    draws, tail = record["draw"], np.fmax.reduce(record["tail"])
    return {
        "mean": measures.mean(draws),
        "sd": measures.standard_deviation(draws),
        "lower": measures.quantile(draws, tail),
        "upper": measures.quantile(draws, 1 - tail),
    }
