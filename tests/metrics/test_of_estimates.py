"""The metrics that a config adds to every cell with estimates."""

import math

import numpy as np
import pytest

from longboot.errors import InputError
from longboot.inference.scoring import ON_REQUEST, score
from tests import helpers

NAMES = list(ON_REQUEST)
STUDY = helpers.PLAIN | {"dgp": {"kind": "arfima", "d": 0.3}, "estimator": ["gph", "local_whittle"]}


def values(folder, **wanted):
    return {row["metric"]: float(row["value"]) for row in helpers.rows(folder, **wanted)}


@pytest.mark.parametrize(
    ("name", "value", "variance"),
    [
        ("mse", 1.25, 13),  # E (X - 1/2)^4 - 1.25^2 = 14.5625 - 1.5625
        ("variance", 1, 8),  # The fourth central moment is 9.
        ("mean_estimate", 1, 1),
        ("median_bias", math.log(2) - 0.5, 1),  # 1 / (4 f^2), and f = 1/2
    ],
)
def test_value_and_mcse_match_theory_for_exponential_estimates(name, value, variance):
    studies, count = 400, 4000
    draws = np.random.default_rng(1).exponential(size=(studies, count))
    found = [score({"estimate": x, "truth": np.full(count, 0.5)}, (name,))[name] for x in draws]
    estimates, mcse = np.array([each.value for each in found]), math.sqrt(variance / count)
    assert abs(estimates.mean() - value) < 3.5 * mcse / math.sqrt(studies)
    assert estimates.std() == pytest.approx(mcse, rel=3.5 / math.sqrt(2 * studies))
    squares = np.array([each.mcse for each in found]) ** 2
    assert abs(squares.mean() - mcse**2) < 3.5 * squares.std() / math.sqrt(studies)


def test_failed_replications_are_left_out():
    record = {"estimate": np.array([1, np.nan, 2, 4, 9]), "truth": np.ones(5)}
    found = score(record, tuple(NAMES))
    assert [found[name].value for name in NAMES] == pytest.approx([18.5, 38 / 3, 4, 2])
    assert {found[name].replications for name in NAMES} == {4}


def test_they_are_reported_only_on_request(tmp_path):
    assert list(values(helpers.run(tmp_path, **STUDY), estimator="gph")) == ["bias", "sd", "rmse"]
    found = values(helpers.run(tmp_path, **STUDY, metrics=NAMES), estimator="gph")
    assert list(found) == ["bias", "sd", "rmse", *NAMES]
    expected = [found["rmse"] ** 2, found["sd"] ** 2, found["bias"] + 0.3]
    assert [found[name] for name in NAMES[:3]] == pytest.approx(expected)


def test_other_metrics_start_from_them(tmp_path):
    metrics = {"kind": ["ratio", "difference"], "of": "mse", "baseline_estimator": "gph"}
    folder = helpers.run(tmp_path, **STUDY, metrics=metrics)
    own, baseline = (values(folder, estimator=kind) for kind in ("local_whittle", "gph"))
    assert own["mse_ratio"] == pytest.approx((own["rmse"] / baseline["rmse"]) ** 2)
    assert own["mse_difference"] == pytest.approx(own["rmse"] ** 2 - baseline["rmse"] ** 2)


def test_an_average_over_lags_starts_from_them(tmp_path):
    metrics = ["variance", {"kind": "average", "of": "variance", "lags": [[1, 2]]}]
    study = STUDY | {"estimator": {"kind": "acf", "lag": [1, 2]}, "metrics": metrics}
    folder = helpers.run(tmp_path, **study)
    parts = [float(row["value"]) for row in helpers.rows(folder, metric="variance")]
    assert values(folder, estimator_lag="1 2") == {
        "variance_average": pytest.approx(np.mean(parts))
    }


def test_a_target_mcse_asks_for_its_metric(tmp_path):
    folder = helpers.run(tmp_path, **STUDY, replications=20_000, target_mcse={"mse": 0.01})
    (row,) = helpers.rows(folder, estimator="gph", metric="mse")
    assert float(row["mcse"]) <= 0.01
    assert 200 < int(row["replications"]) < 20_000


def test_a_cell_of_two_grids_has_the_metrics_of_both():
    grids = [{"metrics": "variance"}, {"metrics": "mse", "replications": 50}, {}]
    (design,) = helpers.study(**STUDY, grids=grids).plan.designs
    assert {(cell.reports[3:], cell.replications) for cell in design.cells} == {
        (("mse", "variance"), 50)
    }


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"metrics": {"kind": "mse", "name": "loss"}}, "cannot be renamed"),
        ({"metrics": "mse", "estimator": None, "statistic": "kpss"}, "mse applies to no cell"),
    ],
)
def test_refusals(changes, message):
    with pytest.raises(InputError, match=message):
        helpers.study(**STUDY | changes)
