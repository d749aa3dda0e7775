"""The summary's `truth` and `null_holds`, against closed forms."""

import math
from pathlib import Path

import pytest

from tests import helpers
from tests.plugin.conftest import registry_as_it_was  # noqa: F401 (it unloads the plugin)

PLUGIN = str(Path(__file__).with_name("truth_plugin.py"))
SIEVE = {"bootstrap": {"kind": "sieve", "centre": "trend"}, "resamples": 19}


def run(folder, **changes):
    settings = {"plugins": PLUGIN, "estimator": "local_whittle", "replications": 8}
    return helpers.run(folder, **helpers.PLAIN | settings | changes)


def truths(out, **wanted):
    """The `truth` and `null_holds` of some rows. An empty truth is NaN."""
    rows = helpers.rows(out, **wanted)
    return [float(row["truth"] or "nan") for row in rows], [row["null_holds"] for row in rows]


TREND = {"kind": "arfima", "mean": 3, "slope": 0.5}
AR1 = {"kind": "arfima", "ar": 0.6}
NOISY = {"kind": "added_noise", "signal": AR1, "ratio": 2}


@pytest.mark.parametrize(
    ("dgp", "estimator", "truth"),
    [
        ({"kind": "arfima", "d": 0.3}, "local_whittle", 0.3),
        (TREND, "mean", 3 + 0.5 * (32 + 1) / 2),
        (TREND, "trend", 0.5),
        (AR1, {"kind": "acf", "lag": 3}, 0.6**3),
        (AR1, {"kind": "irf", "lag": 4}, 0.6**4),
        ({"kind": "arfima", "d": 0.3}, "acf", 0.3 / (1 - 0.3)),
        (NOISY, {"kind": "acf", "lag": 2}, 0.6**2 / (1 + 2)),
        (NOISY | {"signal": {"kind": "arfima", "d": 0.3}}, "local_whittle", 0.3),
        (NOISY | {"signal": {"kind": "arfima", "d": -0.3}}, "local_whittle", 0),
        ({"kind": "hurst_noise", "H": 0.8}, "local_whittle", 0.3),
    ],
)
def test_every_row_has_the_true_value_and_the_null_holds_only_at_it(
    tmp_path, dgp, estimator, truth
):
    tests = {"kind": "bootstrap_test", "h0": [truth, truth + 0.001]}
    out = run(tmp_path, dgp=dgp, estimator=estimator, inference=tests, **SIEVE)
    values, _ = truths(out)
    assert values == pytest.approx([truth] * len(values), rel=1e-9)
    assert truths(out, metric="rejection")[1] == ["true", "false"]
    assert set(truths(out, inference="")[1]) == {""}


def test_an_unknown_true_value_is_empty_and_says_nothing_of_the_null(tmp_path):
    out = run(tmp_path, dgp="unknown_memory", inference="asymptotic_test")
    (truth,), holds = truths(out, metric="rejection")
    assert math.isnan(truth)
    assert holds == [""]


@pytest.mark.parametrize(
    ("dgp", "estimator"), [("arfima", "never_finite"), ("never_drawn", "local_whittle")]
)
def test_a_cell_whose_replications_all_failed_still_has_its_truth(tmp_path, dgp, estimator):
    out = run(
        tmp_path, dgp={"kind": dgp, "d": [0, 0.3]}, estimator=estimator, inference="asymptotic_test"
    )
    assert {(row["value"], row["failures"]) for row in helpers.rows(out)} == {("", "8")}
    assert truths(out, metric="bias") == ([0, 0.3], ["", ""])
    assert truths(out, metric="rejection") == ([0, 0.3], ["true", "false"])


def test_a_derived_row_has_the_truth_of_its_own_cell_and_not_of_its_other_input(tmp_path):
    tests = {"kind": "asymptotic_test", "h0": [0, 0.3]}
    difference = {"kind": "difference", "of": "rejection", "baseline_inference": "asymptotic_test"}
    out = run(
        tmp_path,
        dgp={"kind": "arfima", "d": [0, 0.3]},
        inference=tests,
        metrics=[difference, "size_adjusted"],
    )
    for metric in ("rejection_difference", "rejection_size_adjusted"):
        assert truths(out, metric=metric, inference_h0=0.3) == ([0, 0.3], ["false", "true"])


def test_an_average_over_lags_has_no_single_true_value(tmp_path):
    average = {"kind": "average", "of": "bias", "lags": [[1, 2]]}
    out = run(tmp_path, dgp=AR1, estimator={"kind": "acf", "lag": [1, 2]}, metrics=average)
    assert truths(out, metric="bias")[0] == pytest.approx([0.6, 0.36])
    (truth,), holds = truths(out, metric="bias_average")
    assert math.isnan(truth)
    assert holds == [""]
