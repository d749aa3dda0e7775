"""Level shifts, fractional Gaussian noise, GARCH shocks and added noise, against their theory."""

from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, stats

from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.dgps.innovations import Garch

N, COUNT = 12, 20_000
TIMES = np.arange(1, N + 1)


def dgp(kind, **settings):
    return build(Dgp, {"kind": kind, **settings}, N)


def draw(process):
    return process.draw(N, COUNT, np.random.default_rng(1))


def assert_mean(values, expected):
    """Within 4 MCSEs, since up to 78 distinct moments are compared at once."""
    assert np.abs((values.mean(axis=0) - expected) / stats.sem(values)).max() < 4


def assert_covariance(x, expected):
    assert_mean(x[:, :, None] * x[:, None, :], expected)


def ar1_covariance(ar, sigma=1):
    return linalg.toeplitz(sigma**2 * ar ** np.arange(N) / (1 - ar**2))


def brownian_covariance(hurst):
    s, t = np.meshgrid(TIMES, TIMES)
    return (s ** (2 * hurst) + t ** (2 * hurst) - np.abs(s - t) ** (2 * hurst)) / 2


def test_level_shifts_add_a_random_walks_covariance_to_the_noises():
    x = draw(dgp("level_shifts", ar=0.5, sigma=2, shifts=3, size=1.5, mean=7)) - 7
    assert_covariance(x, ar1_covariance(0.5, 2) + 3 / N * 3**2 * np.minimum.outer(TIMES, TIMES))


def test_the_number_of_shifts_is_binomial():
    steps = np.diff(draw(dgp("level_shifts", shifts=3, size=1e6)), prepend=0)
    counts = (np.abs(steps) > 10).sum(axis=1)
    assert_mean(counts[:, None] == np.arange(8), stats.binom.pmf(np.arange(8), N, 3 / N))


def test_the_truth_under_level_shifts_is_the_noises():
    truth = dgp("level_shifts", d=0.2).truth()
    assert (truth.d, truth.acf(1)) == (0.2, pytest.approx(0.2 / 0.8))


@pytest.mark.parametrize("d", [-0.4, 0, 0.45])
def test_fgn_sums_to_fractional_brownian_motion(d):
    x = draw(dgp("fgn", d=d, sigma=2, mean=1, slope=3)) - 1 - 3 * TIMES
    assert_covariance(x.cumsum(axis=1), 4 * brownian_covariance(d + 0.5))


def test_fgn_is_cumulated_above_one_half():
    process = dgp("fgn", d=0.8)
    assert_covariance(draw(process), brownian_covariance(0.3))
    assert process.truth().d == 0.8
    assert np.isnan(process.truth().acf(1))


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.integers(-49, 49), st.sampled_from([1, 2, 3, 100, 100_000]))
def test_fgns_acf_matches_its_definition_in_28_digits(hundredths, lag):
    before, at, after = (
        Decimal(lag + step) ** (1 + Decimal(hundredths) / 50) for step in (-1, 0, 1)
    )
    expected = float(before - 2 * at + after) / 2
    assert dgp("fgn", d=hundredths / 100).truth().acf(lag) == pytest.approx(
        expected, rel=1e-8, abs=1e-15
    )


def test_garch_has_bollerslevs_moments_from_the_first_shock():
    alpha, beta = 0.15, 0.6
    e = Garch(alpha=alpha, beta=beta).draw(100_000, 4, np.random.default_rng(1))
    kurtosis = 3 + 6 * alpha**2 / (1 - (alpha + beta) ** 2 - 2 * alpha**2)
    first = alpha * (1 - alpha * beta - beta**2) / (1 - 2 * alpha * beta - beta**2)
    acf_of_squares = np.append(1, first * (alpha + beta) ** np.arange(3))
    assert_covariance(e, np.eye(4))
    assert_covariance(e**2 - 1, (kurtosis - 1) * linalg.toeplitz(acf_of_squares))


def test_arfima_keeps_its_covariances_under_garch_shocks():
    assert_covariance(draw(dgp("arfima", ar=0.5, innovations="garch")), ar1_covariance(0.5))


@pytest.mark.parametrize(
    ("relative_to", "variance"), [("variance", 0.5 * 4 / 0.64), ("sigma", 0.5 * 4)]
)
def test_added_noise_raises_the_variance_alone(relative_to, variance):
    signal = {"kind": "arfima", "ar": 0.6, "sigma": 2, "mean": 3}
    process = dgp(
        "added_noise", signal=signal, ratio=0.5, relative_to=relative_to, innovations="skewed"
    )
    expected, truth = ar1_covariance(0.6, 2) + variance * np.eye(N), process.truth()
    assert_covariance(draw(process) - truth.mean, expected)
    assert [truth.acf(lag) for lag in range(N)] == pytest.approx(expected[0] / expected[0, 0])


@pytest.mark.parametrize(("d", "expected"), [(-0.3, 0), (0.3, 0.3), (0.8, 0.8)])
def test_added_noise_hides_a_negative_d(d, expected):
    assert (
        dgp("added_noise", signal={"kind": "fgn", "d": d}, relative_to="sigma").truth().d
        == expected
    )


@pytest.mark.parametrize(
    ("kind", "settings", "message"),
    [
        ("level_shifts", {"shifts": 13}, "shifts: 13 shifts do not fit n=12"),
        ("fgn", {"d": 0.5}, "no form with d=0.5; use 0.49"),
        (
            "arfima",
            {"innovations": {"kind": "garch", "alpha": 0.2}},
            "is 1, which leaves the shocks no finite",
        ),
        ("arfima", {"innovations": {"kind": "garch", "beta": 0.89999}}, "too long a burn-in"),
        ("added_noise", {"signal": {"kind": "arfima", "d": 0.7}}, "write relative_to: sigma"),
        (
            "added_noise",
            {"signal": "added_noise", "relative_to": "sigma"},
            "has no setting 'sigma'",
        ),
    ],
)
def test_refusals(kind, settings, message):
    with pytest.raises(SettingsError, match=message):
        dgp(kind, **settings)
