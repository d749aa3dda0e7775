"""The bias-aware interval and test for d, mostly with exponential_whittle."""

import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from longboot.components.build import build
from longboot.dgps.arfima import Arfima
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.inference.base import Evidence
from longboot.numerics.draws import generator
from longboot.sample import Observed
from tests.helpers import study

RECOMMENDED = {"kind": "exponential_whittle", "terms": "averaged", "taper": 0.02}


def drawn(n, count, **process):
    return Observed(Arfima(**process).draw(n, count, generator(7)))


def infer(sample, estimator="exponential_whittle", **inference):
    nothing = np.empty((sample.count, 0))
    evidence = Evidence(
        build(Estimator, estimator, sample.n), sample, nothing, np.zeros(sample.count)
    )
    return build(Inference, {"kind": "bias_aware"} | inference, sample.n).infer(evidence)


def coverage(record, d):
    return np.mean((record["lower"] <= d) & (d <= record["upper"]))


def margin(level, count):
    return 3.5 * np.sqrt(level * (1 - level) / count)


@pytest.mark.filterwarnings("ignore:The Log link")
@pytest.mark.parametrize(
    ("n", "terms", "d"), [(32, 2, -0.3), (129, 2, 0.2), (512, 5, 0.3), (600, 5, 1.3)]
)
def test_the_estimate_is_a_gamma_regression_of_the_periodogram(n, terms, d):
    sample, differences = drawn(n, 1, d=d, ar=0.3), int(d > 1)
    x = np.diff(sample.values[0], differences)
    j = np.arange(1, (x.size + 1) // 2)
    w = 2 * np.pi * j / x.size
    design = np.column_stack(
        [-2 * np.log(2 * np.sin(w / 2)), *(np.cos(k * w) for k in range(terms + 1))]
    )
    family = sm.families.Gamma(sm.families.links.Log())
    peer = sm.GLM(np.abs(np.fft.fft(x)[j]) ** 2, design, family).fit(
        scale=1.0, tol=1e-13, maxiter=500
    )
    estimator = build(Estimator, "exponential_whittle", n)
    assert estimator(sample)[0] == pytest.approx(differences + peer.params[0], abs=1e-5)
    assert estimator.standard_error(sample)[0] == pytest.approx(
        peer.bse[0], rel=0.003 if differences else 1e-8
    )


@pytest.mark.parametrize("level", [0.5, 0.95])
@pytest.mark.parametrize("estimator", ["exponential_whittle", "gph", "local_polynomial_whittle"])
def test_without_an_allowance_it_is_exact_on_white_noise(estimator, level):
    record = infer(drawn(64, 8000), estimator, level=level, ar=0, ma=0)
    assert coverage(record, 0) == pytest.approx(level, abs=margin(level, 8000))


@pytest.mark.parametrize(
    "process", [{"d": 0.2, "ar": 0.6}, {"d": 0.2, "ma": -0.5}, {"d": 1.2, "ar": 0.6}]
)
def test_it_has_its_level_at_the_edge_of_its_class_and_needs_the_allowance(process):
    sample = drawn(128, 2000, **process)
    assert coverage(infer(sample), process["d"]) == pytest.approx(0.95, abs=margin(0.95, 2000))
    assert (
        coverage(infer(sample, ar=0, ma=0), process["d"])
        < coverage(infer(sample), process["d"]) - 0.01
    )


@pytest.mark.parametrize(
    ("n", "process"),
    [
        (2000, {"d": -0.49, "ma": -0.5}),
        (256, {"d": -0.49, "ar": 0.6}),
        (256, {"d": 0.75, "ar": 0.6}),
        (256, {"d": 0.75, "ma": -0.6}),
        (100, {"d": 1.49, "ar": 0.6}),  # a tapered fit would not ask for differences here
        (100, {"d": 1.49, "ma": -0.6}),
    ],
)
def test_the_recommended_interval_has_its_level_at_the_ends_of_its_range(n, process):
    record = infer(drawn(n, 2000, **process), RECOMMENDED, ma=0.6)
    assert coverage(record, process["d"]) == pytest.approx(0.95, abs=margin(0.95, 2000))


def test_without_a_taper_it_claims_only_the_range_in_which_it_covers():
    estimator = build(Estimator, "exponential_whittle", 2000)
    least = estimator.valid_d()[0]
    assert coverage(infer(drawn(2000, 1500, d=least, ma=-0.5)), least) > 0.93 - margin(0.93, 1500)
    assert coverage(infer(drawn(2000, 1500, d=-0.49, ma=-0.5)), -0.49) < 0.93 - margin(0.93, 1500)


@pytest.mark.parametrize("n", [64, 148])
def test_averaging_covers_a_cycle_that_one_fit_misses(n):
    sample = drawn(n, 3000, d=0.3, ar=(0.8, -0.5))
    assert coverage(infer(sample, RECOMMENDED, ma=0.6), 0.3) > 0.94 - margin(0.94, 3000)
    assert coverage(infer(sample), 0.3) < 0.8


def test_a_taper_widens_the_interval_as_it_does_the_standard_error():
    sample = drawn(200, 1)
    plain, tapered = (
        infer(sample, {"kind": "exponential_whittle", "taper": taper}, ar=0, ma=0)
        for taper in (0, 0.1)
    )
    ratio = (tapered["upper"] - tapered["lower"]) / (plain["upper"] - plain["lower"])
    # A trapezium with ramps of length p has mean square 1 - 4p/3 and mean fourth power 1 - 8p/5.
    assert ratio == pytest.approx(np.sqrt(1 - 0.8 / 5) / (1 - 0.4 / 3), rel=1e-3)


def test_a_long_series_gets_the_folded_normal_interval():
    n, m = 30_000, 5000
    sample, estimator = drawn(n, 1), {"kind": "gph", "m": m}
    w = 2 * np.pi * np.arange(1, m + 1) / n
    regressor = -2 * np.log(2 * np.sin(w / 2))
    biases = [np.polyfit(regressor, -np.log(1.36 - 2 * a * np.cos(w)), 1)[0] for a in (-0.6, 0.6)]
    se = np.pi / np.sqrt(6 * m * regressor.var())
    half_width = se * stats.foldnorm.ppf(0.95, np.ptp(biases) / 2 / se)
    middle = build(Estimator, estimator, n)(sample)[0] - np.mean(biases)
    record = infer(sample, estimator, ma=0)
    assert [record["lower"][0], record["upper"][0]] == pytest.approx(
        middle + half_width * np.array([-1, 1]), abs=1e-4
    )


@settings(derandomize=True, max_examples=20, deadline=None)
@given(alpha=st.floats(0.001, 0.9), h0=st.floats(-0.5, 1))
@pytest.mark.parametrize("estimator", ["exponential_whittle", RECOMMENDED])
def test_the_test_rejects_exactly_what_the_interval_leaves_out(estimator, alpha, h0):
    sample = drawn(64, 200, d=0.3)
    interval, test = (
        infer(sample, estimator, level=1 - alpha),
        infer(sample, estimator, kind="bias_aware_test", alpha=alpha, h0=h0),
    )
    assert np.array_equal(test["rejection"], (h0 < interval["lower"]) | (h0 > interval["upper"]))


@pytest.mark.parametrize(
    ("alternative", "process"), [("greater", {"ar": 0.6}), ("less", {"ma": -0.5})]
)
def test_a_one_sided_test_has_its_size_at_the_worst_bias(alternative, process):
    record = infer(drawn(128, 2000, **process), kind="bias_aware_test", alternative=alternative)
    assert record["rejection"].mean() == pytest.approx(0.05, abs=margin(0.05, 2000))


def test_a_series_with_no_estimate_gets_no_p_value():
    assert np.isnan(infer(Observed(np.ones(64)), kind="bias_aware_test")["p_value"]).all()


@pytest.mark.parametrize("estimator", ["mean", "whittle", "exact_local_whittle"])
def test_other_estimators_are_refused(estimator):
    with pytest.raises(InputError, match="use exponential_whittle"):
        study(estimator=estimator, inference="bias_aware", bootstrap=None, resamples=None)
