"""Tests that an estimator's target equals `h0`."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.bootstraps.base import Bootstrap
from longboot.components.settings import Number, Probability, format_setting
from longboot.estimators import Estimator
from longboot.inference.base import Evidence, Inference
from longboot.inference.few_resamples import size_warning
from longboot.inference.scoring import Measures, Record, scorer
from longboot.inference.ties import tie_tolerance
from longboot.numerics import Floats, measures
from longboot.statistics.base import Statistic, Tail


class HypothesisTest(Inference):
    """The base of tests, whose records hold a p-value and whether the null is rejected."""

    reports = ("rejection",)
    gives_p_values = True
    alpha: Annotated[Probability, Field(description="reject when the p-value is below this")] = 0.05
    h0: Annotated[Number, Field(description="the target's value under the null hypothesis")] = 0
    alternative: Annotated[
        Literal["two_sided", "greater", "less"],
        Field(description="where the target lies if not at h0"),
    ] = "two_sided"

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        null_d = bootstrap.imposed_d() if bootstrap else None
        if self.needs_resamples and null_d not in (None, self.h0):
            return (
                f"h0 is {format_setting(self.h0)}, but the bootstrap imposes "
                f"null_d={format_setting(null_d)}; "
                "make them equal, with an entry of grids for each value"
            )
        return super().cannot_serve(estimator, bootstrap)

    def _p_value(self, below: Floats, above: Floats) -> Floats:
        """Return the p-value, given the null's chances of a statistic below and above this one."""
        if self.alternative == "two_sided":
            return np.minimum(2 * np.minimum(below, above), 1)
        return above if self.alternative == "greater" else below

    def _record(self, p_value: Floats) -> Record:
        """Return the record for these p-values. A NaN p-value neither rejects nor accepts."""
        return {
            "p_value": p_value,
            "rejection": np.where(np.isnan(p_value), np.nan, p_value < self.alpha),
        }


@scorer("rejection", proportions=("rejection",))
def _score_tests(record: Record) -> Measures:
    return {"rejection": measures.mean(record["rejection"])}


def null_holds(labels: Mapping[str, str], truth: float) -> bool | None:
    """Tell whether a cell's null hypothesis is true.

    Parameters
    ----------
    labels : mapping
        The cell's key columns, which hold the setting ``h0`` of a test.
    truth : float
        The true value of the estimator's target.

    Returns
    -------
    bool or None
        None if the cell has no ``h0``, or the true value is not known.
    """
    try:
        h0 = float(labels.get("inference_h0", ""))
    except ValueError:
        return None
    return None if math.isnan(truth) else math.isclose(truth, h0, rel_tol=1e-9, abs_tol=1e-15)


class AsymptoticTest(HypothesisTest):
    """A test that refers (estimate - h0) / standard error to the normal distribution.

    The distribution is Student's where the estimator has degrees of freedom. The two-sided test
    rejects when h0 is outside the `asymptotic` interval of level 1 - alpha.
    """

    kind = "asymptotic_test"
    trusts_standard_error = True
    needs_resamples = False
    needs_standard_error = True
    serves_statistics = True

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if not isinstance(statistic := estimator, Statistic):
            return super().cannot_serve(estimator, bootstrap)
        if statistic.has_p_value() or self.alpha in statistic.tabled_levels():
            return None
        return f"{statistic.kind} has no critical value at this alpha; use bootstrap_test"

    def infer(self, evidence: Evidence) -> Record:
        from scipy.special import ndtr, stdtr

        if isinstance(statistic := evidence.estimator, Statistic):
            if statistic.has_p_value():
                return self._record(statistic.p_value(evidence.sample))
            return {"rejection": statistic.rejects(evidence.sample, self.alpha)}
        with np.errstate(divide="ignore", invalid="ignore"):
            z = (evidence.estimate - self.h0) / evidence.standard_error
        if (degrees := evidence.estimator.degrees_of_freedom(evidence.sample)) is None:
            return self._record(self._p_value(ndtr(z), ndtr(-z)))
        return self._record(self._p_value(stdtr(degrees, z), stdtr(degrees, -z)))


class BootstrapTest(HypothesisTest):
    """A test that refers estimate - h0 to the draws of resampled estimate - reference value.

    A one-sided p-value is the share of resamples at or beyond the observed difference. The
    symmetric two-sided p-value is the share with |resampled - reference| >= |estimate - h0|. The
    equal-tailed one is twice the smaller one-sided p-value, and at most 1. So ties count against
    rejecting, and values that differ only by rounding are ties. Choose the number of resamples B
    so that alpha (B + 1) is a whole number.

    To impose the null on a test of d, give the bootstrap a `null_d` equal to h0. The resamples then
    have that d, which is also the reference value.

    Hall and Wilson (1991); Davidson and MacKinnon (1999) for imposing the null.
    """

    kind = "bootstrap_test"
    reads_resamples_for = "errors"
    revision = 2
    serves_statistics = True
    tails: Annotated[
        Literal["symmetric", "equal"], Field(description="the two-sided test's form")
    ] = "symmetric"

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        if self.tails == "equal" and self.alternative != "two_sided":
            yield (
                "tails",
                f"the alternative '{self.alternative}' has one tail; "
                "remove tails, or use two_sided",
            )

    def reads_sizes_alone(self) -> bool:
        return self.alternative == "two_sided" and self.tails == "symmetric"

    def too_few_resamples(self, resamples: int) -> str | None:
        return size_warning(self.alpha, resamples, tails=2 if self.tails == "equal" else 1)

    def infer(self, evidence: Evidence) -> Record:
        if isinstance(statistic := evidence.estimator, Statistic):
            return self._record(_share_as_extreme(evidence, statistic.tail))
        observed = (evidence.estimate - self.h0)[:, None]
        errors = evidence.resampled - evidence.reference[:, None]
        tolerance = tie_tolerance(evidence, observed[:, 0])[:, None]
        if self.reads_sizes_alone():
            p_value = np.mean(np.abs(errors) >= np.abs(observed) - tolerance, axis=1)
        else:
            p_value = self._p_value(
                below=np.mean(errors <= observed + tolerance, axis=1),
                above=np.mean(errors >= observed - tolerance, axis=1),
            )
        return self._record(np.where(np.isnan(errors - observed).any(axis=1), np.nan, p_value))


def _share_as_extreme(evidence: Evidence, tail: Tail) -> Floats:
    """Return the bootstrap p-value of a statistic, whose resamples were drawn under its null."""
    excess = evidence.resampled - evidence.estimate[:, None]
    tolerance = tie_tolerance(evidence)[:, None]
    below, above = np.mean(excess <= tolerance, axis=1), np.mean(excess >= -tolerance, axis=1)
    shares = {"upper": above, "lower": below, "both": np.minimum(2 * np.minimum(below, above), 1)}
    return np.where(np.isnan(excess).any(axis=1), np.nan, shares[tail])
