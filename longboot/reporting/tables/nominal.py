"""Whether a coverage or a test's size is significantly off its nominal level."""

import math
from statistics import NormalDist

from longboot.components.base import REGISTRY
from longboot.components.labels import Labels

SIGNIFICANCE = 0.01
MARK = "*"
MARK_NOTE = (
    f"{MARK} Coverage, or size where the null is true, is off its nominal level "
    f"(two-sided binomial test at {SIGNIFICANCE:.0%})."
)


def is_off_nominal(row: Labels) -> bool:
    nominal = _nominal_level(row)
    if nominal is None or not row["value"] or not 0 < nominal < 1:
        return False
    if row.get("resamples") == "1":  # warp speed: the pooled quantiles add to the binomial error
        return abs(float(row["value"]) - nominal) > -NormalDist().inv_cdf(SIGNIFICANCE / 2) * float(
            row["mcse"] or "inf"
        )
    trials = int(row["replications"])
    return 2 * binomial_tail(round(float(row["value"]) * trials), trials, nominal) < SIGNIFICANCE


def null_is_true(row: Labels) -> bool:
    """Whether the row's keys show that its test's `h0` is the true value."""
    truth = _true_value(row)
    return truth is not None and _number(row, "inference_h0") == truth


def binomial_tail(successes: int, trials: int, p: float) -> float:
    """The chance of this count or one further from the mean on the same side."""
    if successes > trials * p:
        successes, p = trials - successes, 1 - p
    failures = trials - successes
    ways = math.lgamma(trials + 1) - math.lgamma(successes + 1) - math.lgamma(failures + 1)
    term, total = math.exp(ways + successes * math.log(p) + failures * math.log1p(-p)), 0.0
    while term > 1e-12 * total:
        total += term
        term *= successes / (trials - successes + 1) * (1 - p) / p
        successes -= 1
    return total


def _nominal_level(row: Labels) -> float | None:
    if row["metric"] == "coverage":
        return _number(row, "inference_level")
    if row["metric"] == "rejection" and null_is_true(row):
        return _number(row, "inference_alpha")
    return None


def _true_value(row: Labels) -> float | None:
    """The estimator's target, where a key of the design states it."""
    if row["estimator"] == "normalised_mean":
        return 0
    target = getattr(REGISTRY.get("estimator", {}).get(row["estimator"]), "target", "")
    return (
        None if target == "mean" and _stated(row, "dgp", "slope") else _stated(row, "dgp", target)
    )


def _stated(row: Labels, dgp: str, parameter: str) -> float | None:
    """A parameter of the DGP in the column `dgp`. Added noise keeps its signal's, but hides a negative d."""
    if row.get(dgp) != "added_noise":
        return _number(row, f"{dgp}_{parameter}")
    value = _stated(row, f"{dgp}_signal", parameter)
    return max(value, 0) if value is not None and parameter == "d" else value


def _number(row: Labels, key: str) -> float | None:
    try:
        return float(row.get(key, ""))
    except ValueError:
        return None
