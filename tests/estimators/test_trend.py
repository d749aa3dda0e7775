import math

import numpy as np
import pytest
from scipy import linalg, special

from longboot.components.build import SettingsError, build
from longboot.detrending import residuals
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed
from tests.helpers import rows, run

INTERVALS = ["satterthwaite", "calibrated", "yajima", "gls"]


def trend(n, **options):
    return build(Estimator, {"kind": "trend", **options}, n)


def simulate(n, count, **options):
    dgp = build(Dgp, {"kind": "arfima", "mean": 3, "slope": 0.5, **options}, n)
    return Observed(dgp.draw(n, count, np.random.default_rng(1)), dgp.truth())


@pytest.mark.parametrize("order", [0, 1])
def test_the_intervals_are_those_of_matrix_algebra(order):
    n = 120
    sample = simulate(n, 1, d=0.3, ar=-0.5 * order, ma=-0.2 * order)
    options = {"memory": {"kind": "haslett_raftery", "p": order, "q": order}, "adjustment": "none"}
    calibrated, yajima, gls = (trend(n, interval=name, **options) for name in INTERVALS[1:])
    y, design = sample.values[0], np.vander(np.arange(1.0, n + 1), 2)
    ols = np.linalg.pinv(design)
    x = y - design @ ols @ y
    fitted = calibrated.memory.fit(Observed(x)).model(0)
    d, model = fitted.d, ArfimaModel(d=fitted.d, ar=fitted.ar, ma=fitted.ma)
    sigma2 = np.linalg.solve(np.tril(linalg.toeplitz(model.impulse_response(n - 1))), x).var(
        ddof=3 + 2 * order
    )
    covariance = sigma2 * linalg.toeplitz(model.autocovariances(n - 1))

    def found(method):
        return method(sample)[0], method.standard_error(sample)[0] ** 2

    variance = ols[0] @ covariance @ ols[0]
    assert found(calibrated) == pytest.approx((ols[0] @ y, variance), rel=1e-5)
    inflation = variance / (covariance[0, 0] * ols[0] @ ols[0])
    assert calibrated.degrees_of_freedom(sample)[0] == pytest.approx(n / inflation - 2, rel=1e-5)

    a = (
        12
        * math.gamma(2 - 2 * d)
        / (math.gamma(1 + d) * math.gamma(1 - d) * (1 + 2 * d) * (3 + 2 * d))
    )
    level = sigma2 * ((1 + sum(model.ma)) / (1 - sum(model.ar))) ** 2
    assert found(yajima)[1] == pytest.approx(
        level * n ** (2 * d) * a / (design[:, 0] ** 2).sum(), rel=1e-5
    )

    whitened = np.linalg.solve(covariance, design).T
    inverse = np.linalg.inv(whitened @ design)
    assert found(gls) == pytest.approx(((inverse @ whitened @ y)[0], inverse[0, 0]), rel=1e-5)


@pytest.mark.parametrize("d", [-0.2, 0.3, 0.5, 1, 1.2])
def test_yajimas_variance_is_the_limit_of_the_exact_one(d):
    n = 5000
    sample, options = simulate(n, 1, d=d), {"memory": "true_d", "adjustment": "none"}
    exact, limit = (
        trend(n, interval=name, **options).standard_error(sample) for name in INTERVALS[1:3]
    )
    assert limit == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize(
    "noise", [{"d": 0}, {"d": 0.4}, {"d": 0.3, "ar": -0.5}, {"d": 0.8}], ids=str
)
def test_the_default_interval_covers(noise):
    n, count = 100, 500
    sample, method = simulate(n, count, **noise), trend(n)
    half_width = special.stdtrit(method.degrees_of_freedom(sample), 0.975) * method.standard_error(
        sample
    )
    coverage = np.mean(abs(method(sample) - 0.5) <= half_width)
    assert coverage == pytest.approx(0.95, abs=3 * math.sqrt(0.95 * 0.05 / count))


@pytest.mark.parametrize(
    ("kind", "removes_bias"), [("none", False), ("feasible", True), ("oracle", True)]
)
def test_an_adjustment_removes_the_bias_of_d(kind, removes_bias):
    n, count = 60, 2000
    method = trend(n, memory="whittle", adjustment=kind)
    d = method.adjustment.adjusted(method.memory, residuals(simulate(n, count, d=0.3)))
    assert (abs(d.mean() - 0.3) < 3 * d.std() * math.sqrt(2 / count)) == removes_bias


def test_only_the_oracle_needs_the_truth():
    assert not any(part.needs_truth for part in trend(50).parts())
    oracle = trend(50, adjustment="oracle")
    assert any(part.needs_truth for part in oracle.parts())
    with pytest.raises(ValueError, match="use adjustment: feasible"):
        oracle.standard_error(Observed(simulate(50, 1).values))


@pytest.mark.parametrize("n", [30, 1000, 10_000, 10_001, 1_000_000])
def test_the_default_simulation_is_bounded(n):
    assert trend(n).adjustment.draws * n <= 2_000_000


@pytest.mark.parametrize("interval", INTERVALS)
def test_a_line_added_to_the_series_moves_only_the_slope(interval):
    sample, method = simulate(100, 3, d=0.3), trend(100, interval=interval)
    moved = Observed(1e6 * (sample.values + 40 - 2 * np.arange(100)))
    assert method(moved) == pytest.approx(1e6 * (method(sample) - 2))
    assert method.standard_error(moved) == pytest.approx(1e6 * method.standard_error(sample))


def test_a_straight_line_has_a_slope_but_no_standard_error():
    line = Observed(0.1 + 0.3 * np.arange(100))
    assert trend(100)(line) == pytest.approx(0.3)
    assert np.isnan(trend(100).standard_error(line))


def test_detrended_is_its_estimator_on_the_residuals():
    sample, time = simulate(80, 1, d=0.2), np.arange(80)
    method = build(Estimator, {"kind": "detrended", "memory": "whittle"}, 80)
    x = sample.values[0] - np.polyval(np.polyfit(time, sample.values[0], 1), time)
    assert method(sample) == pytest.approx(method.memory(Observed(x)))


def test_an_unbounded_interval_is_covered_and_has_no_width(tmp_path):
    estimator = {"kind": "trend", "memory": "true_d", "adjustment": "none", "interval": "gls"}
    out = run(
        tmp_path,
        estimator=estimator | {"unbounded_above": 0.2},
        inference="asymptotic",
        bootstrap=None,
        resamples=None,
    )
    for name in ("coverage", "unbounded"):
        assert rows(out, dgp_d=0.3, inference="asymptotic", metric=name)[0]["value"] == "1"
    assert rows(out, dgp_d=0.3, metric="width")[0]["replications"] == "0"
    assert [row["value"] for row in rows(out, inference="", metric="unbounded")] == ["0", "1"]


def test_a_bootstrap_around_the_trend_covers(tmp_path):
    out = run(
        tmp_path,
        n=100,
        replications=200,
        resamples=99,
        dgp={"kind": "arfima", "slope": 2},
        estimator={"kind": "trend", "interval": ["satterthwaite", "gls"]},
        bootstrap={"kind": "iid", "centre": "trend"},
        inference="basic",
    )
    coverages = [float(row["value"]) for row in rows(out, metric="coverage")]
    assert coverages == pytest.approx([0.95, 0.95], abs=3 * math.sqrt(0.95 * 0.05 / 200))


def test_gls_resamples_lie_around_the_estimate():
    sample, method = simulate(100, 1, d=0.4), trend(100, interval="gls")
    line, noise = (
        sample.values - residuals(sample).values,
        np.random.default_rng(2).standard_normal(100),
    )
    slopes = method.frozen(sample)(Observed(line + np.outer([1, -1], noise)))
    assert slopes.mean() == pytest.approx(method(sample)[0], abs=1e-10)
    assert slopes.mean() != pytest.approx(trend(100)(sample)[0], abs=1e-6)


def test_a_long_arma_gls_is_refused():
    with pytest.raises(SettingsError, match="use calibrated"):
        trend(100_000, interval="gls", memory={"kind": "whittle", "p": 1})
