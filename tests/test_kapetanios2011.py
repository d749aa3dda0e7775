"""Most of the paper's numbers are no reference, so the committed results are held to theory."""

from pathlib import Path

import numpy as np
import pytest
from scipy import signal, special, stats

from longboot.config.loading import load_config
from longboot.files import read_csv

FOLDER = Path(__file__).parents[1] / "results" / "reference" / "kapetanios2011"
IN_SDS = {"mean": 0, "sd": 1, "lower": stats.norm.ppf(0.05), "upper": stats.norm.ppf(0.95)}


@pytest.fixture(scope="module")
def summary():
    return read_csv(FOLDER / "summary.csv")


def exact_sd(row):
    """Of n^(1/2 - d) mean(x).

    From zeros, the sum of x weighs each shock by a partial sum of the response.
    """
    n, d = int(row["n"]), float(row["dgp_d"])
    ar, ma = (np.array(row[key].split(), float) for key in ("dgp_ar", "dgp_ma"))
    response = signal.lfilter(
        [1, *ma], [1, *-ar], special.binom(np.arange(n) + d - 1, np.arange(n))
    )
    return n ** (-0.5 - d) * np.linalg.norm(response.cumsum())


def is_exact_mean(row):
    return (row["estimator"], row["inference"]) == ("normalised_mean", "sampling_distribution")


def errors_from_theory(row, value):
    """How far a value is from the Gaussian law's, in the standard errors of 1000 replications."""
    at_quantile = np.sqrt(0.05 * 0.95) / stats.norm.pdf(IN_SDS["upper"])
    error = {"mean": 1, "sd": np.sqrt(0.5)}.get(row["metric"], at_quantile) / np.sqrt(1000)
    return (float(value) / exact_sd(row) - IN_SDS[row["metric"]]) / error


@pytest.mark.parametrize("metric", IN_SDS)
def test_the_exact_rows_of_the_mean_follow_the_closed_form(summary, metric):
    z = np.array(
        [
            errors_from_theory(r, r["value"])
            for r in summary
            if is_exact_mean(r) and r["metric"] == metric
        ]
    )
    assert z.size == 63
    assert np.abs(z).max() < 4
    assert abs(z.mean()) < 4 / np.sqrt(z.size)


def test_so_do_the_printed_ones_of_tables_1_4_and_5_where_d_is_stationary():
    z = [
        errors_from_theory(row, row["published"])
        for row in read_csv(FOLDER / "comparison.csv")
        if is_exact_mean(row) and row["table"] in ("1", "4", "5") and float(row["dgp_d"]) < 0.5
    ]
    assert len(z) == 72
    assert np.abs(z).max() < 3


def test_a_printed_number_is_explained_only_if_the_closed_form_rules_it_out():
    explained = [
        row for row in read_csv(load_config("kapetanios2011").published) if row["explanation"]
    ]
    assert explained
    for row in explained:
        assert is_exact_mean(row) and abs(errors_from_theory(row, row["value"])) > 3
        assert row["explanation"].endswith(f"{IN_SDS[row['metric']] * exact_sd(row):.3f}")
