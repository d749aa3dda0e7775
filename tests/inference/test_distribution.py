import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.metrics import CellRecords
from longboot.numerics import measures
from longboot.sample import Observed
from tests.helpers import rows, run


def summarise(spec, evidence):
    inference = build(Inference, spec, 4)
    cell = CellRecords(inference.infer(evidence), evidence.sample.count, 0, inference.reports)
    return {name: measure.value for name, measure in cell.measures.items()}


@pytest.mark.parametrize(("origin", "shift"), [("zero", 0), ("reference", 3)])
def test_the_bootstrap_summary_is_averaged_over_series(origin, shift):
    draws = np.random.default_rng(1).permutation(np.arange(1.0, 200))
    sample = Observed(np.ones((2, 4)))
    evidence = Evidence(
        build(Estimator, "mean", 4), sample, np.array([draws, 3 * draws]), np.array([2.0, 4.0])
    )
    assert summarise(
        {"kind": "distribution", "level": 0.9, "origin": origin}, evidence
    ) == pytest.approx(
        {
            "mean": 200 - shift,
            "sd": 2 * math.sqrt(199 * 200 / 12),
            "lower": 20 - shift,
            "upper": 380 - shift,
        }
    )


def test_the_sampling_distribution_of_a_gaussian_mean(tmp_path):
    out = run(
        tmp_path,
        n=16,
        replications=3000,
        resamples=None,
        dgp={"kind": "arfima", "mean": 5, "sigma": 2},
        estimator="mean",
        bootstrap=None,
        inference={"kind": "sampling_distribution", "level": 0.8},
    )
    law = stats.norm(5, 0.5)
    expected = {"mean": 5, "sd": 0.5, "lower": law.ppf(0.1), "upper": law.ppf(0.9)}
    found = rows(out, inference="sampling_distribution")
    assert [row["metric"] for row in found] == list(expected)
    for row in found:
        assert abs(float(row["value"]) - expected[row["metric"]]) < 4 * float(row["mcse"])


def test_a_cell_whose_replications_all_failed_has_no_values():
    record = dict.fromkeys(["draw", "tail"], np.full(3, np.nan))
    found = CellRecords(record, 3, 3, ()).measures
    assert [measure.replications for measure in found.values()] == [0, 0, 0, 0]


@pytest.mark.parametrize("p", [0.05, 0.5, 0.95])
def test_the_mcse_of_a_quantile_is_its_spread_over_repeated_studies(p):
    studies = np.random.default_rng(1).gamma(4, 0.3, (600, 1000))
    results = [measures.quantile(x, p) for x in studies]
    values, errors = np.transpose([(result.value, result.mcse) for result in results])
    excess = (values - values.mean()) ** 2 - errors**2
    assert abs(excess.mean()) < 4 * stats.sem(excess)


@settings(max_examples=50)
@given(st.lists(st.integers(-5, 5), min_size=2, max_size=30), st.integers(1, 63))
def test_a_quantile_inverts_the_distribution_function_of_the_known_values(values, sixty_fourths):
    p = sixty_fourths / 64
    result = measures.quantile(np.array([np.nan, *values]), p)
    assert result.value == np.quantile(values, p, method="inverted_cdf")
    assert result.replications == len(values) and result.influence[0] == 0
    assert math.isfinite(result.mcse)
