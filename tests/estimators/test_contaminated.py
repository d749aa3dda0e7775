"""The estimators `hou_perron` and `local_whittle_noise`."""

import itertools
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize

import longboot
from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.sample import Observed
from longboot.series.reading import read_series

SHIFTS, NOISE, BOTH = FORMS = [
    {"kind": "hou_perron"},
    {"kind": "local_whittle_noise"},
    {"kind": "hou_perron", "noise": True},
]
NILE = read_series("nile.csv").values


def draw(n, count, *, noise=0, seed=1, **design):
    rng = np.random.default_rng(seed)
    signal = build(Dgp, {"kind": "level_shifts", "shifts": 0, **design}, n).draw(n, count, rng)
    return signal + noise * rng.standard_normal((count, n))


def plain_spectrum(form, n, m, d, *weights):
    w = 2 * np.pi * np.arange(1, m + 1) / n
    shapes = [w**0] if form == NOISE else [w**-2 / n, w**0]
    return w ** (-2 * d) + sum(theta * shape for theta, shape in zip(weights, shapes, strict=False))


def plain_objective(form, x, m):
    power = np.abs(np.fft.fft(x)[1 : m + 1]) ** 2

    def objective(*point):
        g = plain_spectrum(form, x.size, m, *point)
        return np.log(np.mean(power / g, axis=-1)) + np.mean(np.log(g), axis=-1)

    return objective


def brute_force(objective, lower, upper, weights):
    """The least value found by a scan of the weights at each of many d, and a polish of each."""
    logs = np.array(list(itertools.product(np.linspace(-25, np.log(1e4), 50), repeat=weights)))
    starts = [
        (d, *logs[objective(d, *np.exp(logs.T)[..., None]).argmin()])
        for d in np.linspace(lower, upper, 9)
    ]
    return min(
        optimize.minimize(
            lambda point: objective(point[0], *np.exp(point[1:])),
            start,
            bounds=[(lower, upper)] + [(-40, np.log(1e4))] * weights,
            tol=1e-13,
        ).fun
        for start in starts
    )


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize(
    "design", [{}, {"shifts": 20}, {"shifts": 5, "size": 10}, {"d": 0.4, "shifts": 5, "noise": 1}]
)
def test_brute_force_finds_no_lower_point_where_the_objective_is_flat(form, design):
    n, m = 256, 27
    series, estimator = draw(n, 4, **design), build(Estimator, form | {"m": m}, n)
    for x, point in zip(series, estimator.fit(Observed(series)), strict=True):
        objective = plain_objective(form, x, m)
        least = brute_force(objective, *estimator.search_range(), point.size - 1)
        assert objective(*point) <= least + 1e-10
        assert estimator.lower <= point[0] <= estimator.upper
        assert all(0 <= weight <= 1e4 for weight in point[1:])


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_no_part_of_the_range_of_d_holds_a_lower_point(form):
    n, m = 128, 18
    series = np.vstack([draw(n, 150, shifts=20), draw(n, 150, d=0.4, ar=0.5, shifts=5, noise=1)])
    sample, whole = Observed(series), build(Estimator, form | {"m": m}, n)
    ends = np.linspace(*whole.search_range(), 6)
    parts = [whole.replace(lower=low, upper=high) for low, high in itertools.pairwise(ends)]
    fits = np.stack([estimator.fit(sample) for estimator in (whole, *parts)], axis=1)
    for x, points in zip(series, fits, strict=True):
        values = plain_objective(form, x, m)(*points.T[..., None])
        assert values[0] <= values.min() + 1e-9


@pytest.mark.parametrize("noise", [False, True])
@pytest.mark.parametrize("m", [94, 180])
def test_on_the_nile_it_is_the_minimum_of_pyelws_objective(m, noise):
    peer = pytest.importorskip("pyelw").LWLFC(noise=noise)
    least = optimize.minimize(  # pyelw's own search stops short.
        peer.objective,
        [0.3, 1, 1][: 2 + noise],
        args=(peer.prepare_data(NILE, m),),
        method="Nelder-Mead",
        tol=1e-9,
        options={"maxfev": 5000},
    )
    found = build(Estimator, SHIFTS | {"m": m, "noise": noise}, NILE.size)(Observed(NILE))[0]
    assert found == pytest.approx(least.x[0], abs=1e-5)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_the_standard_error_is_from_the_inverse_of_fishers_information(form):
    estimator, sample = build(Estimator, form, NILE.size), Observed(NILE)

    def log_spectrum(point):
        return point[0] + np.log(plain_spectrum(form, NILE.size, estimator.m, *point[1:]))

    scores = optimize.approx_fprime(np.append(0, estimator.fit(sample)[0]), log_spectrum)
    expected = np.linalg.inv(scores.T @ scores)[1, 1] ** 0.5
    assert estimator.standard_error(sample)[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("form", "design"),
    [
        (SHIFTS, {"d": 0, "shifts": 20}),
        (SHIFTS, {"d": 0.45, "shifts": 5}),
        (NOISE, {"d": 0.45, "noise": 1}),
    ],
)
def test_the_interval_keeps_its_level_under_the_contamination_that_it_allows_for(form, design):
    n, count = 1000, 600
    estimator, sample = build(Estimator, form, n), Observed(draw(n, count, **design))
    errors, least = np.abs(estimator(sample) - design["d"]), 0.95 - 3 * (0.95 * 0.05 / count) ** 0.5
    assert np.mean(errors < 1.96 * estimator.standard_error(sample)) > least
    assert np.mean(errors < 1.96 / (4 * estimator.m) ** 0.5) < 0.8


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.sampled_from(FORMS), st.integers(-120, 120), st.integers(0, 99))
def test_a_series_has_one_estimate_in_any_units_and_any_batch(form, exponent, seed):
    series = draw(200, 3, d=0.4, shifts=3, seed=seed)
    estimator = build(Estimator, form, 200)
    alone = estimator(Observed(10.0**exponent * (series[1] + 50)))
    assert_allclose(alone, estimator(Observed(series))[1], atol=1e-6)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_a_constant_series_has_no_estimate(form):
    estimator, sample = build(Estimator, form, 100), Observed(np.ones(100))
    assert np.isnan([estimator(sample), estimator.standard_error(sample)]).all()


@pytest.mark.parametrize(
    "estimator", [NOISE, BOTH, {"kind": "detrended", "memory": NOISE}], ids=str
)
def test_a_noise_term_rules_out_a_test_of_short_memory(estimator):
    with pytest.raises(InputError, match="cannot test d = 0"):
        longboot.infer(NILE, estimator, inference="asymptotic_test")
    with pytest.raises(InputError, match="cannot test d = 0"):
        longboot.infer(NILE, estimator, bootstrap="sieve", inference="bootstrap_test")


@pytest.mark.parametrize(
    ("form", "x", "warning"),
    [
        (NOISE, draw(1000, 1), "cannot tell a long-memory signal from the noise"),
        (BOTH, draw(1000, 1, shifts=5), "cannot tell a long-memory signal from the noise"),
        (SHIFTS, draw(1000, 1) + 300 * (np.arange(1000) > 500), "greatest weight"),
        (NOISE, draw(1000, 1, d=0.4).cumsum(), "upper bound .* difference the series"),
    ],
)
def test_a_fit_that_cannot_be_trusted_is_diagnosed(form, x, warning):
    (found,) = build(Estimator, form, 1000).warnings_about(Observed(x))
    assert re.search(warning, found)


@pytest.mark.parametrize("form", [SHIFTS, NOISE], ids=str)
def test_the_nile_draws_no_warning(form):
    assert not list(build(Estimator, form, NILE.size).warnings_about(Observed(NILE)))


@pytest.mark.parametrize(
    "spec", [SHIFTS | {"m": 3}, BOTH | {"m": 4}, SHIFTS | {"upper": 1}, NOISE | {"lower": 0}]
)
def test_settings_that_leave_d_unidentified_are_refused(spec):
    with pytest.raises(
        SettingsError, match=r"too few for|less than 1|greater than 0|above 0|below 1"
    ):
        build(Estimator, spec, 100)
