import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from longboot.reporting.results import load_study
from longboot.reporting.tables.pivot import as_rows
from longboot.reporting.tables.significance import is_off_nominal
from longboot.study.summary import format_result
from tests import helpers


def share(count, trials=1000, **changes):
    """A coverage at 95%, rounded as the summary stores it."""
    value = count / trials
    mcse = math.sqrt(value * (1 - value) / (trials - 1)) if trials > 1 else math.nan
    return {
        "metric": "coverage",
        "inference_level": "0.95",
        "value": float(format_result(value) or "nan"),
        "mcse": float(format_result(mcse) or "nan"),
        "replications": trials,
    } | changes


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(1, 120), st.sampled_from(["0.05", "0.5", "0.9", "0.95", "0.999"]))
def test_a_share_is_starred_by_the_exact_binomial_test(trials, level):
    p = Fraction(level)
    chances = [math.comb(trials, k) * p**k * (1 - p) ** (trials - k) for k in range(trials + 1)]
    for count in range(trials + 1):
        expected = 2 * min(sum(chances[: count + 1]), sum(chances[count:])) < Fraction(1, 100)
        assert is_off_nominal(share(count, trials, inference_level=level)) is expected


@pytest.mark.parametrize(
    ("count", "starred"), [(930, True), (940, False), (960, False), (970, True), (math.nan, False)]
)
def test_coverage_is_starred(count, starred):
    assert is_off_nominal(share(count)) is starred


@pytest.mark.parametrize(("mcse", "starred"), [(0.0077, True), (0.0078, False), (math.nan, False)])
def test_a_share_whose_error_is_not_binomial_is_judged_by_its_mcse(mcse, starred):
    assert is_off_nominal(share(930, mcse=mcse)) is starred  # 0.02 / 2.576 is 0.00776.


def test_warp_speed_is_judged_by_its_mcse(tmp_path):
    changes = {"replications": 100, "resamples": None, "inference": "warp_interval"}
    summary = load_study(helpers.run(tmp_path, **changes)).summary
    rows = as_rows(summary[summary["metric"] == "coverage"])
    assert len(rows) == 4
    for row in rows:
        for z, starred in [(2.57, False), (2.58, True)]:
            level = str(row["value"] - z * row["mcse"])
            assert is_off_nominal(row | {"inference_level": level}) is starred


@pytest.mark.parametrize(
    ("count", "null_holds", "starred"),
    [(200, True, True), (55, True, False), (200, False, False), (200, None, False)],
)
def test_a_rejection_rate_is_starred_only_where_the_null_holds(count, null_holds, starred):
    row = share(count, metric="rejection", inference_alpha="0.05", null_holds=null_holds)
    assert is_off_nominal(row) is starred


def sizes(folder, *keys):
    """The keys of the tests that would get a star if they always rejected."""
    summary = load_study(folder).summary
    rows = as_rows(summary[summary["metric"] == "rejection"].assign(value=1.0, mcse=0.0))
    return sorted(tuple(row[key] for key in keys) for row in rows if is_off_nominal(row))


def test_a_size_is_starred_wherever_the_null_is_true(tmp_path):
    noisy = {"kind": "added_noise", "signal": {"kind": "fgn", "d": [-0.2, 0.2]}}
    designs = [{"kind": "level_shifts", "d": 0.2}, {"kind": "fgn", "d": 0.2}, noisy]
    test = {"kind": "asymptotic_test", "h0": [-0.2, 0, 0.2]}
    changes = helpers.PLAIN | {"dgp": designs, "estimator": "local_whittle", "inference": test}
    assert sizes(helpers.run(tmp_path, **changes), "dgp", "dgp_signal_d", "inference_h0") == [
        ("added_noise", "-0.2", "0"),
        ("added_noise", "0.2", "0.2"),
        ("fgn", "", "0.2"),
        ("level_shifts", "", "0.2"),
    ]


@pytest.mark.parametrize(
    ("estimator", "setting", "h0"),
    [
        ({"kind": "acf", "lag": 2}, "ar", 0.25),
        ({"kind": "irf", "lag": 2}, "ar", 0.25),
        ("trend", "slope", 0.5),
        ("mean", "slope", 8.25),  # The trend's average over t = 1..32.
    ],
)
def test_a_test_of_any_target_is_judged_by_its_true_value(tmp_path, estimator, setting, h0):
    folder = helpers.run(
        tmp_path,
        replications=4,
        dgp={"kind": "arfima", "d": 0, setting: [0, 0.5]},
        estimator=estimator,
        bootstrap={"kind": "iid"} | ({"centre": "trend"} if estimator == "trend" else {}),
        inference={"kind": "bootstrap_test", "h0": [0, h0]},
    )
    assert sizes(folder, f"dgp_{setting}", "inference_h0") == [("0", "0"), ("0.5", str(h0))]
