"""Whether a coverage or a test's size is significantly off its nominal level."""

from longboot.components.base import REGISTRY
from longboot.components.labels import Labels


def null_is_true(row: Labels) -> bool:
    """Whether the row's keys show that its test's `h0` is the true value."""
    truth = _true_value(row)
    return truth is not None and _number(row, "inference_h0") == truth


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
