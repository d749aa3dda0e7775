"""Two-sided confidence intervals with equal tails."""

from statistics import NormalDist
from typing import Annotated

from pydantic import Field

from longboot.components.settings import Probability
from longboot.inference.base import Evidence, Inference, Record
from longboot.numerics import Floats


class Interval(Inference):
    reports = ("coverage", "width")
    level: Annotated[Probability, Field(description="the nominal coverage")] = 0.95

    @property
    def tail(self) -> float:
        return (1 - self.level) / 2


def _around(estimate: Floats, half_width: Floats) -> Record:
    return {"lower": estimate - half_width, "upper": estimate + half_width}


class Asymptotic(Interval):
    """The estimate plus or minus a normal quantile times the standard error that theory gives.

    The quantile is Student's where the estimator has degrees of freedom.
    """

    kind = "asymptotic"
    needs_resamples = False
    needs_standard_error = True

    def infer(self, evidence: Evidence) -> Record:
        quantile = -NormalDist().inv_cdf(self.tail)
        if (degrees := evidence.estimator.degrees_of_freedom(evidence.sample)) is not None:
            from scipy.special import stdtrit

            quantile = -stdtrit(degrees, self.tail)
        return _around(evidence.estimate, quantile * evidence.standard_error)


class Percentile(Interval):
    """The quantiles of the resampled estimates themselves.

    The p quantile of B values is the ceil(pB)-th smallest. The interval is not recentred, so with a
    prefilter or a pilot it lies around that estimate of d.

    Efron (1979).
    """

    kind = "percentile"

    def infer(self, evidence: Evidence) -> Record:
        return {"lower": evidence.quantile(self.tail), "upper": evidence.quantile(1 - self.tail)}


class Basic(Interval):
    """The estimate less the quantiles of (resampled estimate - reference value).

    Davison and Hinkley (1997), section 5.2.
    """

    kind = "basic"

    def infer(self, evidence: Evidence) -> Record:
        mirror = evidence.estimate + evidence.reference
        return {
            "lower": mirror - evidence.quantile(1 - self.tail),
            "upper": mirror - evidence.quantile(self.tail),
        }


class Normal(Interval):
    """The estimate plus or minus a normal quantile times the sd of the resampled estimates.

    Efron and Tibshirani (1993), section 12.2. No bias is removed.
    """

    kind = "normal"

    def infer(self, evidence: Evidence) -> Record:
        spread = evidence.resampled.std(axis=1, ddof=1)
        return _around(evidence.estimate, -NormalDist().inv_cdf(self.tail) * spread)
