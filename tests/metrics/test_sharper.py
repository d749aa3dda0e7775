"""Paired differences, size-adjusted power, warp speed and running to a target MCSE."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from longboot.errors import InputError, LongbootWarning
from longboot.numerics import measures
from tests import helpers

WHITTLE = {"kind": "local_whittle", "m": 16}


def number(folder, **wanted):
    (row,) = helpers.rows(folder, **wanted)
    return float(row["value"]), float(row["mcse"])


def test_a_paired_difference_has_the_mcse_of_its_pairs(tmp_path):
    """A 95% interval holds the 90% one, so the difference is itself the share of one event."""
    levels = {"kind": "asymptotic", "level": [0.9, 0.95]}
    metric = {"kind": "difference", "of": "coverage", "baseline_inference": levels | {"level": 0.9}}
    changes = helpers.PLAIN | {
        "dgp": "arfima",
        "estimator": WHITTLE,
        "inference": levels,
        "metrics": metric,
    }
    out = helpers.run(tmp_path, replications=1000, **changes)
    value, mcse = number(out, metric="coverage_difference")
    wide, narrow = (
        number(out, metric="coverage", inference_level=level)[0] for level in (0.95, 0.9)
    )
    assert value == pytest.approx(wide - narrow)
    assert mcse == pytest.approx(math.sqrt(value * (1 - value) / 999))


def test_the_share_beyond_a_simulated_critical_value_and_its_mcse():
    rng, studies = np.random.default_rng(1), 400
    found = [
        measures.share_beyond(rng.normal(2, 1, 1000), rng.normal(size=1000), 0.05, False)
        for _ in range(studies)
    ]
    values = np.array([measure.value for measure in found])
    assert abs(values.mean() - norm.sf(norm.isf(0.05) - 2)) < 3 * values.std() / math.sqrt(studies)
    assert np.mean([measure.mcse for measure in found]) == pytest.approx(
        values.std(), rel=3 / math.sqrt(2 * studies)
    )


def test_ties_are_split_so_that_the_size_is_exact():
    null = np.repeat(np.arange(7.0), 3)
    assert measures.share_beyond(null, null, 0.05, True).value == pytest.approx(0.05)


def test_size_adjustment_undoes_a_wrong_standard_error(tmp_path):
    """The two tests order the series alike, so they differ in size alone."""
    changes = helpers.PLAIN | {
        "n": 64,
        "dgp": {"kind": "arfima", "d": [0, 0.4]},
        "estimator": WHITTLE | {"se": ["hessian", "asymptotic"]},
        "inference": "asymptotic_test",
    }
    out = helpers.run(tmp_path, replications=1000, metrics="size_adjusted", **changes)
    size, mcse = number(out, metric="rejection", dgp_d=0, estimator_se="asymptotic")
    assert size > 0.05 + 5 * mcse
    adjusted = helpers.rows(out, metric="rejection_size_adjusted")
    assert [float(row["value"]) for row in adjusted[:2]] == pytest.approx([0.05, 0.05])
    assert adjusted[2]["value"] == adjusted[3]["value"]
    assert (
        0.3
        < float(adjusted[2]["value"])
        < number(out, metric="rejection", dgp_d=0.4, estimator_se="asymptotic")[0]
    )
    with pytest.raises(InputError, match="makes the true d 0"):
        helpers.study(metrics="size_adjusted", **changes | {"dgp": {"kind": "arfima", "d": 0.4}})


def test_warp_speed_agrees_with_a_full_run(tmp_path):
    sieve = {"kind": "sieve", "order": 0, "prefilter": WHITTLE}
    inferences = ["basic", "warp_interval", "bootstrap_test", "warp_test"]
    changes = {
        "n": 128,
        "dgp": {"kind": "arfima", "d": 0.3},
        "estimator": WHITTLE,
        "bootstrap": sieve,
    }
    out = helpers.run(tmp_path, replications=1500, resamples=399, inference=inferences, **changes)
    assert {row["resamples"] for row in helpers.rows(out, inference="warp_interval")} == {"1"}
    for metric, pair in [
        ("coverage", inferences[:2]),
        ("width", inferences[:2]),
        ("rejection", inferences[2:]),
    ]:
        (full, full_mcse), (warp, warp_mcse) = (
            number(out, metric=metric, inference=kind) for kind in pair
        )
        assert abs(full - warp) < 3 * math.hypot(full_mcse, warp_mcse)


TARGETED = helpers.PLAIN | {
    "replications": 20_000,
    "dgp": "arfima",
    "estimator": {"kind": "local_whittle", "m": [4, 16]},
    "target_mcse": {"bias": 0.01},
}


def test_each_cell_stops_at_its_target_with_the_numbers_of_a_fixed_run(tmp_path):
    out = helpers.run(tmp_path / "target", **TARGETED)
    noisy, precise = helpers.rows(out, metric="bias")
    assert int(noisy["replications"]) > 4 * int(precise["replications"])
    assert all(0.008 < float(row["mcse"]) <= 0.01 for row in (noisy, precise))
    fixed = TARGETED | {"replications": int(noisy["replications"]), "target_mcse": None}
    assert helpers.rows(helpers.run(tmp_path / "fixed", **fixed), metric="bias")[0] == noisy
    assert "unfinished" not in helpers.call_cli("export", out.path).stderr


def test_the_stopping_points_depend_neither_on_workers_nor_on_stored_records(tmp_path):
    alone = helpers.run(tmp_path / "one", **TARGETED).summary.read_bytes()
    helpers.run(tmp_path / "many", **TARGETED | {"replications": 777, "target_mcse": None})
    assert (
        helpers.run(
            tmp_path / "many", workers=helpers.InProcessWorkers(5), **TARGETED
        ).summary.read_bytes()
        == alone
    )


def test_a_coverage_of_one_is_not_taken_for_exact_and_the_cap_is_reported(tmp_path):
    changes = {
        "inference": {"kind": "asymptotic", "level": 0.9999999999},
        "target_mcse": {"coverage": 0.001},
    }
    with pytest.warns(LongbootWarning, match="2 cells reached the cap"):
        out = helpers.run(tmp_path, **TARGETED | changes | {"replications": 500})
    assert {row["replications"] for row in helpers.rows(out)} == {"500"}


@pytest.mark.parametrize(
    ("target", "fix"),
    [
        (0.01, "a target for each metric"),
        ({"bais": 0.01}, "did you mean 'bias'"),
        ({"bias": 0}, "positive"),
    ],
)
def test_a_bad_target_is_refused(target, fix):
    with pytest.raises(InputError, match=fix):
        helpers.study(**TARGETED | {"target_mcse": target})


def test_an_estimator_keeps_up_with_its_inferences(tmp_path):
    changes = {
        "estimator": WHITTLE,
        "inference": "asymptotic",
        "target_mcse": {"bias": 0.1, "coverage": 0.008},
    }
    (count,) = {
        row["replications"] for row in helpers.rows(helpers.run(tmp_path, **TARGETED | changes))
    }
    assert 200 < int(count) < 20_000
