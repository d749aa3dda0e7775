"""Rules in n for settings that are real numbers."""

import jsonschema
import numpy as np
import pytest

import longboot
from longboot.components.labels import natural_sort_key
from longboot.config.schema import config_schema
from longboot.reporting.plots import power
from longboot.reporting.plots.data import PlotData
from longboot.reporting.results import load_study
from tests import helpers

STUDY = helpers.PLAIN | {"n": [64, 256], "estimator": "gph"}


@pytest.mark.parametrize(
    ("rules", "numbers"),
    [
        ({"d": "4/sqrt(n)"}, {"d": 0.25}),
        ({"d": "-n^-0.25"}, {"d": -0.25}),
        ({"ar": "1 - 16/n"}, {"ar": 0.9375}),
        ({"ar": ["64/n", 0.5]}, {"ar": [0.25, 0.5]}),
    ],
)
def test_a_rule_draws_the_series_of_its_value(rules, numbers):
    by_rule, by_number = (longboot.simulate("arfima", 256, **each) for each in (rules, numbers))
    assert np.array_equal(by_rule, by_number)


def test_the_summary_has_the_rule_its_value_and_the_state_of_the_null(tmp_path):
    dgp = {"kind": "arfima", "d": [0.25, "4/sqrt(n)"]}
    inference = {"kind": "asymptotic_test", "h0": [0.25, "4/sqrt(n)"]}
    folder = helpers.run(tmp_path, **STUDY | {"dgp": dgp, "inference": inference})
    rows = helpers.rows(folder, metric="rejection", dgp_d="4/sqrt(n)")
    assert {(r["n"], r["inference_h0"], r["truth"], r["null_holds"]) for r in rows} == {
        ("64", "0.25", "0.5", "false"),
        ("64", "4/sqrt(n)", "0.5", "true"),
        ("256", "0.25", "0.25", "true"),
        ("256", "4/sqrt(n)", "0.25", "true"),
    }
    first, second = helpers.rows(folder, n=256, metric="bias")
    assert first["value"] == second["value"]


def test_a_rule_and_its_value_are_designs_of_their_own():
    study = helpers.study(**STUDY | {"n": 256, "dgp": {"kind": "arfima", "d": [0.25, "64/n"]}})
    assert len(study.designs) == 2


def test_local_alternatives_sort_by_value_and_sizes_as_text():
    labels = ["-2/sqrt(n)", "0", "2/sqrt(n)", "10/sqrt(n)", "0.3", "8", "10*log(n)", "2*log(n)"]
    assert sorted(labels[4:] + labels[:4], key=natural_sort_key) == labels


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"dgp": {"kind": "arfima", "d": "n/2"}}, "with n/2 at n=64, 32 is out of range"),
        ({"dgp": {"kind": "arfima", "d": "1/(n-64)"}}, "no finite value at n=64"),
        ({"dgp": {"kind": "arfima", "d": "4/root(n)"}}, "not a number or a rule in n"),
        ({"dgp": {"kind": "arfima", "d": "0.1-0.3"}}, "expected a number"),
        ({"inference": {"kind": "asymptotic", "level": "1-1/n"}}, "expected a number"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(longboot.InputError, match=message):
        helpers.study(**STUDY | changes)


def test_the_schema_takes_rules_and_statistics():
    schema = jsonschema.Draft7Validator(config_schema())
    dgp = {"kind": "arfima", "d": [0, "4/sqrt(n)"], "ar": ["1-5/n", ["1/n", 0.5]]}
    assert schema.is_valid({"n": 64, "dgp": dgp, "statistic": "kpss", "metrics": "mse"})
    assert not schema.is_valid({"dgp": dgp | {"d": "1/3"}})
    assert not schema.is_valid({"statistic": "gph"})


def test_size_is_taken_from_the_design_where_a_rule_for_h0_holds(tmp_path):
    dgp = {"kind": "arfima", "d": [0, "4/sqrt(n)"]}
    changes = {"dgp": dgp, "inference": {"kind": "asymptotic_test", "h0": "4/sqrt(n)"}}
    folder = helpers.run(tmp_path, **STUDY | changes, metrics="size_adjusted")
    rows = helpers.rows(folder, metric="rejection_size_adjusted", null_holds="true")
    assert [(row["dgp_d"], row["value"]) for row in rows] == [("4/sqrt(n)", "0.05")] * 2


def test_a_power_curve_places_a_rule_at_its_value(tmp_path):
    dgp = {"kind": "mean_break", "size": [0, "4/sqrt(n)"]}
    changes = {"dgp": dgp, "estimator": None, "statistic": "kpss", "inference": "asymptotic_test"}
    (spec,) = power.specify(PlotData(load_study(helpers.run(tmp_path, **STUDY | changes))))
    assert spec.rows[spec.x_column].astype(float).tolist() == [0, 0.5, 0, 0.25]
