"""Size adjustment of a statistic's test: its null design, and its power against the exact one."""

from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import toeplitz
from scipy.special import gamma, poch
from scipy.stats import norm

from longboot.errors import InputError
from tests import helpers
from tests.plugin.conftest import registry_as_it_was  # noqa: F401 (it unloads the plugin)

BREAKS = {"kind": "mean_break", "d": [0, 0.2], "size": [0, 1]}
STUDY = helpers.PLAIN | {
    "plugins": str(Path(__file__).parents[1] / "study" / "statistics_plugin.py"),
    "n": 100,
    "dgp": BREAKS,
    "estimator": None,
    "statistic": "halves_p",
    "inference": "asymptotic_test",
    "metrics": "size_adjusted",
}
ADJUSTED = "rejection_size_adjusted"


def told(null_design, **changes):
    return {"metrics": {"kind": "size_adjusted", "null_design": null_design}, **changes}


def null_designs(**changes):
    study = helpers.study(**STUDY | changes)
    names = {key: str(design.dgp) for key, design in study.designs.items()}
    return {names[each.id]: names[each.derived[0].null_design] for each in study.plan.designs}


def shift(d, size, n=100):
    """The mean of the difference of the halves' means, over its standard deviation."""
    lags = np.arange(n)
    covariances = gamma(1 - 2 * d) / gamma(1 - d) ** 2 * poch(d, lags) / poch(1 - d, lags)
    weights = np.repeat([-2 / n, 2 / n], n // 2)
    return size / np.sqrt(weights @ toeplitz(covariances) @ weights)


def assert_near(row, exact):
    error = max(float(row["mcse"]), np.sqrt(exact * (1 - exact) / int(row["replications"])))
    assert float(row["value"]) == pytest.approx(exact, abs=3 * error)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"statistic": "halves_table"},
        {"statistic": "halves", "inference": None},
        told({"size": 0}, statistic="halves_unstated"),
    ],
    ids=["a p-value", "critical values", "neither", "an unstated null"],
)
def test_a_test_for_a_break_has_its_exact_power_whatever_d_is(tmp_path, changes):
    out = helpers.run(tmp_path, replications=2000, **STUDY | changes)
    for d in (0, 0.2):
        size, power = helpers.rows(out, metric=ADJUSTED, dgp_d=d)
        assert (size["null_holds"], power["null_holds"]) == ("true", "false")
        assert float(size["value"]) == pytest.approx(0.05)
        assert_near(power, norm.sf(1.96 - shift(d, 1)) + norm.cdf(-1.96 - shift(d, 1)))


def test_one_tail_gets_the_whole_of_the_metrics_alpha(tmp_path):
    changes = {
        "dgp": {"kind": "mean_break", "size": [0, 0.2]},
        "statistic": ["rise", "fall"],
        "inference": None,
        "metrics": {"kind": "size_adjusted", "alpha": 0.1},
    }
    out = helpers.run(tmp_path, replications=2000, **STUDY | changes)
    fall, rise = helpers.rows(out, metric=ADJUSTED, dgp_size=0.2, inference_alpha=0.1)
    assert_near(rise, norm.sf(norm.isf(0.1) - shift(0, 0.2)))
    assert_near(fall, norm.sf(norm.isf(0.1) + shift(0, 0.2)))


def test_a_test_with_critical_values_keeps_its_own_alpha(tmp_path):
    inference = {"kind": "asymptotic_test", "alpha": [0.05, 0.1]}
    out = helpers.run(tmp_path, **STUDY | {"statistic": "halves_table", "inference": inference})
    sizes = helpers.rows(out, metric=ADJUSTED, dgp_d=0, dgp_size=0)
    assert [float(row["value"]) for row in sizes] == pytest.approx([0.05, 0.1])


def test_a_named_design_tells_size_from_power_where_the_statistic_cannot(tmp_path):
    out = helpers.run(tmp_path, **STUDY | told({"size": 0}, statistic="halves_unstated"))
    found = {(row["dgp_size"], row["null_holds"]) for row in helpers.rows(out, metric="rejection")}
    assert found == {("0", "true"), ("1", "false")}


def test_the_null_design_depends_on_the_statistics_null():
    assert null_designs()["mean_break(d=0.2)"] == "mean_break(d=0.2,size=0)"
    assert set(null_designs(statistic="halves_short").values()) == {"mean_break(size=0)"}


def test_another_kind_of_dgp_serves_if_it_is_found_or_named():
    dgps = [{"kind": "arfima", "d": [0, 0.2]}, {"kind": "mean_break", "d": 0.2}]
    assert null_designs(dgp=dgps)["mean_break(d=0.2)"] == "arfima(d=0.2)"
    assert set(null_designs(**told("arfima", dgp=dgps)).values()) == {"arfima"}
    named = told({"kind": "arfima", "d": 0.2}, dgp=dgps)
    assert set(null_designs(**named).values()) == {"arfima(d=0.2)"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"dgp": "mean_break"}, "its null, a constant mean, is known to hold at n=100"),
        ({"statistic": "halves_unstated"}, "add one, or name it with null_design"),
        (
            {"dgp": [{"kind": "arfima", "d": [0.1, 0.3]}, {"kind": "mean_break", "d": 0.2}]},
            r"arfima\(d=0.1\) and arfima\(d=0.3\) could equally",
        ),
        (told({"size": 2}), "does not run .* on .* with {size: 2} at n=100"),
        (told("fgn"), "does not run .* on fgn"),
        (told({"size": 1}), "the null of .* is false in mean_break"),
        (told({"sise": 0}), "mean_break has no setting 'sise'.*size"),
        (told("arfma"), "null_design: unknown dgp 'arfma'"),
        (told({"size": 0, "d": [0, 0.2]}), "two metrics are called"),
    ],
)
def test_a_missing_or_doubtful_null_design_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        helpers.study(**STUDY | changes)
