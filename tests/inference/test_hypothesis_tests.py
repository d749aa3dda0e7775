import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from longboot.components.build import SettingsError, build
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.sample import Observed
from tests import helpers

SAMPLE = Observed(np.random.default_rng(1).standard_normal((20, 128)))


def evidence(sample=SAMPLE, **options):
    """Resampled estimates that lie -29.5, -28.5, ..., 69.5 from a reference value of 7."""
    estimator = build(Estimator, {"kind": "gph", **options}, 128)
    resampled = np.tile(7 + np.arange(-29.5, 70), (sample.count, 1))
    return Evidence(estimator, sample, resampled, np.full(sample.count, 7.0))


def infer(given, kind, **options):
    return build(Inference, {"kind": kind, **options}, 128).infer(given)


@pytest.mark.parametrize(
    ("difference", "options", "p_value"),
    [
        (20, {}, 0.6),
        (-20, {}, 0.6),
        (65, {}, 0.05),
        (66, {}, 0.04),
        (20, {"tails": "equal"}, 1.0),
        (-28, {"tails": "equal"}, 0.04),
        (67, {"tails": "equal"}, 0.06),
        (67, {"alternative": "greater"}, 0.03),
        (67, {"alternative": "less"}, 0.97),
        (-40, {"alternative": "less"}, 0.0),
    ],
)
def test_bootstrap_p_values_count_the_resamples_beyond_the_difference(difference, options, p_value):
    found = evidence()
    record = infer(found, "bootstrap_test", h0=float(found.estimate[0]) - difference, **options)
    assert (record["p_value"][0], record["rejection"][0]) == (p_value, p_value < 0.05)


@pytest.mark.parametrize("alternative", ["two_sided", "greater", "less"])
def test_the_student_test_is_that_of_the_regression(alternative):
    regressor = -np.log(4 * np.sin(np.pi * np.arange(1, 12) / 128) ** 2)
    expected = [
        stats.linregress(
            regressor, logs - 0.2 * regressor, alternative=alternative.replace("_", "-")
        ).pvalue
        for logs in np.log(SAMPLE.periodogram(11))
    ]
    record = infer(evidence(se="regression"), "asymptotic_test", h0=0.2, alternative=alternative)
    assert_allclose(record["p_value"], expected)


@settings(max_examples=25)
@given(st.floats(-1, 1), st.floats(0.001, 0.9), st.sampled_from(["asymptotic", "regression"]))
def test_the_asymptotic_test_rejects_what_the_interval_excludes(h0, alpha, se):
    interval = infer(evidence(se=se), "asymptotic", level=1 - alpha)
    record = infer(evidence(se=se), "asymptotic_test", h0=h0, alpha=alpha)
    assert_array_equal(record["rejection"], (h0 < interval["lower"]) | (interval["upper"] < h0))


@pytest.mark.parametrize("kind", ["asymptotic_test", "bootstrap_test"])
def test_no_estimate_gives_no_decision(kind):
    record = infer(evidence(Observed(np.ones(128))), kind)
    assert np.isnan([record["p_value"], record["rejection"]]).all()


def test_a_one_sided_test_cannot_have_equal_tails():
    with pytest.raises(SettingsError) as refusal:
        infer(evidence(), "bootstrap_test", alternative="less", tails="equal")
    assert "remove tails" in refusal.value.faults[0].message


def test_tests_of_a_mean_have_their_size_and_the_normal_test_s_power(tmp_path):
    folder = helpers.run(
        tmp_path,
        n=200,
        replications=500,
        resamples=199,
        dgp={"kind": "arfima", "mean": 3},
        estimator="mean",
        bootstrap="iid",
        inference={
            "kind": "bootstrap_test",
            "h0": [3, 2.85],
            "alternative": ["two_sided", "greater", "less"],
        },
    )
    rows = helpers.rows(folder, inference="bootstrap_test")
    assert [row["metric"] for row in rows] == ["rejection"] * 6
    for row in rows:
        z, side = (
            stats.norm((3 - float(row["inference_h0"])) * np.sqrt(200)),
            row["inference_alternative"],
        )
        expected = {
            "two_sided": z.cdf(-1.96) + z.sf(1.96),
            "greater": z.sf(1.645),
            "less": z.cdf(-1.645),
        }[side]
        assert abs(float(row["value"]) - expected) < 3 * np.sqrt(expected * (1 - expected) / 500)
