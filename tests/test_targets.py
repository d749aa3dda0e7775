"""Targets know their true values, their units and their textbook estimates."""

import math
import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose

from longboot import plugin
from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.numerics.models import ArfimaModel, Model
from longboot.sample import Observed
from longboot.targets import ACF, IRF, MEAN, MEMORY, SLOPE, TARGETS, Target, as_target

N = 120
SERIES = 3 + 0.02 * np.arange(N) + np.random.default_rng(7).standard_normal((4, N))
ESTIMATORS = {MEMORY: "local_whittle", MEAN: "mean", SLOPE: "trend", ACF: "acf", IRF: "irf"}


class Median(plugin.Estimator):
    """With no `kind`, this and the next class stay out of the registry."""

    target = "mean"

    def estimate(self, sample):
        return np.median(sample.values, axis=1)


class Spread(plugin.Estimator):
    target = "spread"

    def estimate(self, sample):
        return sample.values.std(axis=1)


def test_d_the_mean_and_the_slope_are_those_of_the_model():
    model = Model(d=0.3, mean=2, slope=0.5)
    assert MEMORY.true_value(model, N, {}) == 0.3
    assert SLOPE.true_value(model, N, {}) == 0.5
    assert MEAN.true_value(model, N, {}) == pytest.approx(np.mean(2 + 0.5 * np.arange(1, N + 1)))


@pytest.mark.parametrize("lag", [1, 5, 150])
@pytest.mark.parametrize("d", [-0.3, 0.45])
def test_fractional_noise_has_its_gamma_function_acf_and_irf(d, lag):
    model, gamma = ArfimaModel(d=d, sigma=3), math.gamma
    acf = gamma(lag + d) * gamma(1 - d) / (gamma(lag + 1 - d) * gamma(d))
    irf = gamma(lag + d) / (gamma(lag + 1) * gamma(d))
    assert ACF.true_value(model, N, {"lag": lag}) == pytest.approx(acf, rel=1e-10)
    assert IRF.true_value(model, N, {"lag": lag}) == pytest.approx(irf, rel=1e-10)


@pytest.mark.parametrize("lag", [1, 4])
def test_an_arma_1_1_has_its_geometric_acf_and_irf(lag):
    a, b = 0.6, 0.3
    model, irf = ArfimaModel(d=0, ar=(a,), ma=(b,)), (a + b) * a ** (lag - 1)
    acf = irf * (1 + a * b) / (1 + 2 * a * b + b**2)
    assert ACF.true_value(model, N, {"lag": lag}) == pytest.approx(acf, rel=1e-10)
    assert IRF.true_value(model, N, {"lag": lag}) == pytest.approx(irf, rel=1e-10)


@pytest.mark.parametrize(
    ("target", "model"),
    [(MEMORY, Model()), (ACF, ArfimaModel(d=0.5)), (ACF, Model(d=0.2)), (IRF, Model(d=0.2))],
)
def test_a_value_that_the_model_does_not_define_is_nan(target, model):
    assert math.isnan(target.true_value(model, N, {"lag": 1}))


@pytest.mark.parametrize(("shift", "scale"), [(40.0, 2.5), (-7.0, -0.01)])
@pytest.mark.parametrize("target", TARGETS)
def test_rescaled_gives_the_estimate_on_the_rescaled_series(target, shift, scale):
    estimator = build(Estimator, ESTIMATORS[target], N)
    assert estimator.target is target
    predicted = target.rescaled(estimator(Observed(SERIES)), shift, scale)
    assert_allclose(predicted, estimator(Observed(shift + scale * SERIES)), rtol=1e-8)


@pytest.mark.parametrize(("target", "terms"), [(MEAN, 1), (SLOPE, 2)])
@pytest.mark.parametrize("n", [4, N])
def test_the_estimate_under_independence_is_ordinary_least_squares(target, terms, n):
    x = SERIES[0, :n]
    ols = sm.OLS(x, np.vander(np.arange(1.0, n + 1), terms, increasing=True)).fit()
    found = target.under_independence(Observed(x))
    assert_allclose([found.estimate, found.se], [ols.params[-1], ols.bse[-1]], rtol=1e-10)
    assert found.degrees_of_freedom == ols.df_resid


@pytest.mark.parametrize("target", [MEMORY, ACF, IRF, Spread.target])
def test_other_targets_have_no_estimate_under_independence(target):
    assert target.under_independence(Observed(SERIES[0])) is None


def test_a_plugin_that_names_a_known_target_gets_its_true_value():
    assert Median.target is MEAN
    assert Median().true_value(Model(mean=4), N) == 4


def test_a_plugins_own_target_is_a_target_with_no_true_value():
    assert type(Spread.target) is Target
    assert Spread.target.label() == "spread"
    assert math.isnan(Spread().true_value(ArfimaModel(d=0.2), N))


@pytest.mark.parametrize("name", ["d", "mean", "slope", "acf", "irf", "spread"])
def test_a_target_stands_for_its_string_and_survives_pickling(name):
    target = as_target(name)
    copy = pickle.loads(pickle.dumps(target))
    assert type(copy) is type(target)
    assert copy == target == name
    assert {name: "found"}[copy] == "found"
    assert f"{copy}" == name
