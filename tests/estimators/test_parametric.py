import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special

from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.sample import Observed

KINDS = ["haslett_raftery", "whittle"]
FRACDIFF = json.loads(Path(__file__).with_name("r_fracdiff.json").read_text(encoding="utf-8"))


def estimator(kind, n, **options):
    return build(Estimator, {"kind": kind, **options}, n)


def series(n, count, **options):
    return build(Dgp, {"kind": "arfima", **options}, n).draw(n, count, np.random.default_rng(1))


def plain_forecast_errors(x, d, lags):
    """The errors and the log determinant, from a matrix with each forecast's weights in full."""
    n, j = x.size, np.arange(1, x.size + 1)
    pi, g = -np.cumprod((j - 1 - d) / j), np.append(1, np.cumprod((j - d) / j))
    errors, variances = np.eye(n), np.ones(n)
    variances[0] = special.gamma(1 - 2 * d) / special.gamma(1 - d) ** 2
    for k in range(1, n):
        used = j[: min(k, lags)]
        errors[k, k - used] = -pi[used - 1] * (g[k - used] / g[k] if k < lags else 1)
        if k < lags:
            variances[k] = variances[k - 1] * (1 - (d / (k - d)) ** 2)
        elif k > lags:
            errors[k, : k - lags] = (
                -lags * pi[lags - 1] * (1 - (lags / (k + 1)) ** d) / d / (k - lags)
            )
    errors /= np.sqrt(variances)[:, None]
    mean = np.linalg.lstsq(errors.sum(axis=1)[:, None], errors @ x)[0][0]
    return errors @ (x - mean), np.log(variances).sum()


def plain_haslett_raftery(x, d, lags):
    errors, log_determinant = plain_forecast_errors(x, d, lags)
    return x.size * math.log(np.mean(errors**2)) + log_determinant


def plain_whittle(x, d, ar=0, ma=0, log_determinant=True):
    j = np.arange(1, (x.size + 1) // 2)
    z = np.exp(2j * np.pi * j / x.size)
    shape = abs(1 - z) ** (-2 * d) * abs((1 + ma * z) / (1 - ar * z)) ** 2
    variance = np.mean(abs(np.fft.fft(x)[j]) ** 2 / x.size / shape)
    return x.size * (math.log(variance) + log_determinant * np.log(shape).mean())


@pytest.mark.parametrize(
    "case", FRACDIFF, ids=lambda case: f"n={len(case['x'])},{case['ar']},{case['ma']}"
)
def test_haslett_raftery_agrees_with_fracdiff(case):
    p, q, n = len(case["ar"]), len(case["ma"]), len(case["x"])
    fit = estimator("haslett_raftery", n, p=p, q=q, lower=0).fit(Observed(case["x"]))
    # fracdiff searches to 1e-4. It also leaves out the first ARMA residuals,
    # which has an effect of order 1/n.
    tolerance = 10 / n if p + q else 1e-4
    found = [fit.d[0], *fit.ar[0], *fit.ma[0]]
    assert found == pytest.approx([case["d"], *case["ar"], *case["ma"]], abs=tolerance)


@pytest.mark.parametrize(
    ("n", "d", "lags"), [(30, 0.2, 100), (90, -0.3, 7), (130, 0.4, 100), (80, 1, 30)]
)
def test_haslett_raftery_finds_the_minimum_of_its_objective(n, d, lags):
    x = series(n, 1, d=d, mean=9)[0]
    fit = estimator("haslett_raftery", n, lags=lags).fit(Observed(x))
    best = optimize.minimize_scalar(
        lambda d: plain_haslett_raftery(x, d, lags), bounds=(-0.5, 0.4999), options={"xatol": 1e-7}
    )
    assert (fit.d[0], fit.deviance[0]) == pytest.approx((best.x, best.fun), abs=1e-4)


@pytest.mark.parametrize("log_determinant", [True, False])
@pytest.mark.parametrize("order", [0, 1])
def test_whittle_finds_the_minimum_of_its_objective(order, log_determinant):
    x = series(400, 1, d=0.3, ar=-0.5 * order, ma=-0.3 * order)[0]
    whittle = estimator("whittle", 400, p=order, q=order, log_determinant=log_determinant)
    fit = whittle.fit(Observed(x))
    best = optimize.minimize(
        lambda point: plain_whittle(x, *point, log_determinant=log_determinant),
        [0.3, -0.5, -0.3][: 1 + 2 * order],
    )
    found = [whittle(Observed(x))[0], *fit.ar[0], *fit.ma[0], fit.deviance[0]]
    assert found == pytest.approx([*best.x, best.fun], abs=1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_the_fit_recovers_the_model_and_its_standard_error_is_the_spread(kind):
    n, count = 2000, 150
    sample, method = (
        Observed(series(n, count, d=0.2, ar=-0.4, sigma=3, mean=100)),
        estimator(kind, n, p=1),
    )
    fit, se = method.fit(sample), method.standard_error(sample)
    for values, truth in [(fit.d, 0.2), (fit.ar, -0.4), (fit.variance, 9)]:
        assert values.mean() == pytest.approx(truth, abs=4 * values.std() / math.sqrt(count))
    assert se.mean() == pytest.approx(fit.d.std(), rel=4 / math.sqrt(2 * count))
    ar = fit.ar[:, 0]
    information = math.pi**2 / 6 - (np.log(1 - ar) / ar) ** 2 * (1 - ar**2)
    assert se == pytest.approx((n * information) ** -0.5)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=10)
@given(
    shift=st.floats(-1e4, 1e4), power=st.integers(-40, 40), p=st.integers(0, 1), q=st.integers(0, 1)
)
def test_units_and_neighbours_have_no_say(kind, shift, power, p, q):
    x, method = series(120, 3, d=0.3, ar=-0.5), estimator(kind, 120, p=p, q=q)
    d = method(Observed(x))
    assert method(Observed((x + shift) * 10.0**power)) == pytest.approx(d, abs=1e-6)
    assert method(Observed(x[1]))[0] == d[1]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("p", [0, 1])
def test_a_constant_series_fails_alone(kind, p):
    x = series(50, 2, d=0.2)
    x[0] = 7.1
    sample, method = Observed(x), estimator(kind, 50, p=p)
    assert np.isnan(method(sample)).tolist() == [True, False]
    assert np.isfinite(method.standard_error(sample)[1])


@pytest.mark.parametrize("kind", KINDS)
def test_a_bound_is_returned_exactly_and_a_given_d_is_kept(kind):
    sample, method = Observed(series(300, 2, d=-0.4)), estimator(kind, 300, lower=0.1, q=1)
    assert estimator(kind, 300, lower=0.1)(sample).tolist() == [0.1, 0.1]
    assert method.fit_given(sample, np.array([0.2, -1])).d.tolist() == [0.2, 0.1]


@pytest.mark.parametrize(
    ("options", "message"),
    [({"upper": 0.5}, "at most 0.4999"), ({"p": 5, "q": 3}, "keep p \\+ q at most 7")],
)
def test_bad_settings_are_refused(options, message):
    with pytest.raises(SettingsError, match=message):
        estimator("haslett_raftery", 20, **options)
