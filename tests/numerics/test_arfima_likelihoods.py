"""The three likelihoods and their derivatives, against plain versions."""

import numpy as np
import pytest
from scipy import linalg, signal

from longboot.numerics import exact_likelihood, haslett_raftery, spectra, whittle_likelihood
from longboot.numerics.arfima_coordinates import models_at
from longboot.numerics.autoregression import ArFits
from longboot.numerics.models import ArfimaModel
from tests.estimators.test_parametric import plain_forecast_errors

TABLES = -0.99, 0.4999, 1e-12
ORDERS = [(0, 0), (1, 0), (0, 1), (1, 1), (2, 1), (1, 2), (3, 3)]


def polynomials(point, p):
    def coefficients(pacf):
        return ArFits(pacf[None], np.ones(1)).coefficients(pacf.size)[0] if pacf.size else pacf

    return coefficients(point[1 : 1 + p]), -coefficients(-point[1 + p :])


def plain_exact(x, d, ar, ma):
    model = ArfimaModel(d=d, ar=tuple(ar), ma=tuple(ma))
    covariance = linalg.toeplitz(model.autocovariances(x.size - 1))
    squares = x @ np.linalg.solve(covariance, x)
    return np.log(squares / x.size) + np.linalg.slogdet(covariance)[1] / x.size


def plain_haslett_raftery(x, d, ar, ma):
    errors, log_determinant = plain_forecast_errors(x, d, 21)
    residuals = signal.lfilter(np.append(1, -ar), np.append(1, ma), errors)
    return np.log(np.mean(residuals**2)) + log_determinant / x.size


def plain_whittle(x, d, ar, ma):
    j = np.arange(1, (x.size + 1) // 2)
    z = np.exp(2j * np.pi * j / x.size)
    arma = np.polyval(np.append(ma[::-1], 1), z) / np.polyval(np.append(-ar[::-1], 1), z)
    shape = abs(1 - z) ** (-2 * d) * abs(arma) ** 2
    return np.log(np.mean(abs(np.fft.fft(x)[j]) ** 2 / x.size / shape)) + np.log(shape).mean()


def whittle(x):
    n = x.shape[1]
    power = spectra.periodogram(x, (n - 1) // 2)
    return whittle_likelihood.likelihood(power, np.ones(len(x)), n, 3, True)


LIKELIHOODS = {
    "exact": (lambda x: exact_likelihood.likelihood(x, *TABLES), plain_exact),
    "haslett_raftery": (
        lambda x: haslett_raftery.likelihood(x, 21, *TABLES),
        plain_haslett_raftery,
    ),
    "whittle": (whittle, plain_whittle),
}


@pytest.mark.parametrize("name", LIKELIHOODS)
@pytest.mark.parametrize("n", [17, 90])
@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_the_objective_and_its_derivatives_are_those_of_the_plain_version(name, n, p, q):
    rng, (make, plain) = np.random.default_rng([n, p, q]), LIKELIHOODS[name]
    x, size = rng.standard_normal((2, n)), 1 + p + q
    point = np.append(rng.uniform(-0.45, 0.45), rng.uniform(-0.7, 0.7, p + q))

    def at(move):
        return plain(x[1], (point + move)[0], *polynomials(point + move, p))

    h = 1e-4
    steps = h * np.eye(size)
    value, gradient, hessian = make(x).objective(p)(np.array([1]), point[None])
    assert value[0] == pytest.approx(at(0), abs=1e-11)
    assert gradient[0] == pytest.approx(
        [(at(a) - at(-a)) / (2 * h) for a in steps], rel=1e-5, abs=1e-6
    )
    second = [[at(a + b) - at(a - b) - at(b - a) + at(-a - b) for a in steps] for b in steps]
    assert hessian[0] == pytest.approx(np.array(second) / (4 * h**2), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("name", LIKELIHOODS)
@pytest.mark.parametrize(
    "point",
    [
        (0.4999, 0.995, 0.0),
        (0.4999, 0.995, -0.995),
        (-0.99, -0.995, -0.995),
        (0, 0.9, -0.9),
        (-0.5, 0.995, 0.995),
    ],
)
def test_the_objective_is_right_in_the_corners_of_the_search(name, point):
    make, plain = LIKELIHOODS[name]
    x, point = np.random.default_rng(1).standard_normal((1, 60)), np.array(point, float)
    if name == "haslett_raftery":
        point[0] += 1e-9  # The plain version divides by d.
    found = make(x).values(np.array([0]), point[None, None], 1)[0, 0]
    assert found == pytest.approx(plain(x[0], point[0], *polynomials(point, 1)), abs=1e-7)


def test_the_exact_likelihood_keeps_its_digits_where_the_dense_matrix_loses_them():
    """The value is from Sowell's formula and a Cholesky factor, with mpmath at 50 digits."""
    x, point = np.random.default_rng(1).standard_normal((1, 60)), [0.4999, 0.995, 0.995]
    found = exact_likelihood.likelihood(x, *TABLES).values(np.array([0]), np.array([[point]]), 1)
    assert found[0, 0] == pytest.approx(3.7612135918605, abs=1e-8)


@pytest.mark.parametrize(("p", "q"), ORDERS)
def test_a_point_holds_the_partial_autocorrelations_of_its_model(p, q):
    point = np.random.default_rng(1).uniform(-1, 1, 1 + p + q)
    expected = np.concatenate([point[:1], *polynomials(point, p)])
    assert models_at(point[None], p)[0] == pytest.approx(expected)


@pytest.mark.parametrize("module", [exact_likelihood, haslett_raftery])
@pytest.mark.parametrize("n", [9, 700])
@pytest.mark.parametrize("precision", [1e-6, 1e-12])
@pytest.mark.parametrize(("lower", "upper"), [(-0.99, 0.4999), (-0.5, 0.4999), (0.2, 0.21)])
def test_tables_give_the_objective_to_their_precision(module, n, precision, lower, upper):
    noise = np.random.default_rng(n).standard_normal((3, n + 1))
    x = np.stack([noise[0, 1:], np.cumsum(noise[1, 1:]), np.diff(noise[2])])
    lags = [100] * (module is haslett_raftery)
    direct = module.likelihood(x, *lags, lower, upper, precision)
    grid = [
        (d, ar, ma) for d in np.linspace(lower, upper, 9) for ar in (0, 0.9) for ma in (0, -0.9)
    ]
    points, rows = np.tile(grid, (3, 1, 1)), np.arange(3)
    found = direct.tabulated(slice(0, 3)).values(rows, points, 1)
    assert found == pytest.approx(direct.values(rows, points, 1), abs=10 * precision)
