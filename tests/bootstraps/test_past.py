import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

from longboot import plugin
from longboot.bootstraps import Bootstrap
from longboot.components.base import REGISTRY, record_id
from longboot.components.build import SettingsError, build
from longboot.estimators import Estimator
from longboot.method import Method
from longboot.numerics.draws import generator
from longboot.numerics.models import ArfimaModel
from longboot.numerics.stationary import gaussian_series
from longboot.sample import Observed
from tests import reference

BLOCKS = ["moving_block", "circular_block", "nonoverlapping_block", "stationary"]
KINDS = ["iid", "sieve", "wild_sieve", "spectral_density", *BLOCKS]
DRAWN = {"prefilter": "true_d", "past": "drawn"}


def fit(x, d, **spec):
    return build(Bootstrap, spec, x.size).fit(Observed(x, ArfimaModel(d=d)))


def series(n, d, ar=()):
    return gaussian_series(ArfimaModel(d=d, ar=ar), n, 1, generator(3))[0]


def assert_mean_square(values, expected):
    squares = np.square(values)
    assert abs(squares.mean() - expected) < 4 * squares.std() / np.sqrt(squares.size)


@pytest.fixture
def own_registry(monkeypatch):
    monkeypatch.setitem(REGISTRY, "bootstrap", dict(REGISTRY["bootstrap"]))


@pytest.mark.parametrize("d", [-0.45, 0, 0.3, 0.49])
@pytest.mark.parametrize("order", [0, 1])
def test_resamples_have_the_stationary_covariances(d, order):
    x = series(60, d, (0.7,))
    u = reference.fractional_difference(x - x.mean(), d)
    ar = reference.burg(u - u.mean(), order)[0]
    variance = np.convolve(u, np.append(1, -ar), "valid").var()
    covariance = variance * toeplitz(ArfimaModel(d=d, ar=tuple(ar)).autocovariances(59))
    spec = {"kind": "sieve", "order": order} if order else {"kind": "iid"}
    noise = fit(x, d, **spec, **DRAWN).draw(20_000, generator(1)).values - x.mean()
    unit = np.eye(60)
    for weights in unit[0], unit[-1], unit[0] - unit[1], unit[0] - unit[-1], np.ones(60):
        assert_mean_square(noise @ weights, weights @ covariance @ weights)


@pytest.mark.parametrize("kind", KINDS)
def test_the_variance_of_the_mean_is_that_of_the_fitted_model(kind):
    x = series(600, 0.45, (0.5,))
    resampler = fit(x, 0.45, kind=kind, **DRAWN)
    resamples = resampler.draw(3000, generator(1))
    covariance = toeplitz(resampler.model.autocovariances(599))
    scale = resamples.values.var(axis=1).mean() / (covariance[0, 0] - covariance.mean())
    assert_mean_square(resamples.mean - x.mean(), scale * covariance.mean())


@pytest.mark.parametrize("kind", ["iid", "sieve", "spectral_density", "moving_block"])
@pytest.mark.parametrize("d", [0.4, 1.3])
def test_the_quick_views_are_those_of_the_series(kind, d):
    resampler = fit(series(90, 0.4), d, kind=kind, **DRAWN)
    built = Observed(resampler.draw(20, generator(1)).values)
    assert_allclose(resampler.draw(20, generator(1)).mean, built.mean, rtol=1e-3, atol=1e-3)
    assert_allclose(resampler.draw(20, generator(1)).periodogram(7), built.periodogram(7), 5e-3)


def test_beyond_one_half_the_differences_are_stationary():
    x = 50 + series(2000, 0.4).cumsum()
    steps = np.diff(fit(x, 1.4, kind="iid", **DRAWN).draw(1000, generator(1)).values)
    variance = ArfimaModel(d=0.4).autocovariances(0)[0]
    for t in 0, -1:
        assert_mean_square(steps[:, t], variance)


@pytest.mark.parametrize("d", [-0.45, 0.4, 0.49])
def test_the_basic_interval_covers_the_mean(d):
    rng, covered = generator(1), []
    for x in gaussian_series(ArfimaModel(d=d), 200, 600, rng):
        errors = np.sort(fit(x, d, kind="iid", **DRAWN).draw(199, rng).mean) - x.mean()
        covered.append(errors[4] <= x.mean() <= errors[-5])
    assert abs(np.mean(covered) - 0.95) < 3 * np.sqrt(0.95 * 0.05 / 600)


def test_a_function_gets_a_past_of_the_right_size(own_registry):
    @plugin.bootstrap(batched=True)
    def paired(x, count, rng):
        return np.repeat(rng.standard_normal((count, x.size // 2)), 2, axis=1)

    x, rng = series(200, 0.45), generator(1)
    variance = reference.fractional_difference(x - x.mean(), 0.45).var()
    means = [fit(x, 0.45, kind="paired", **DRAWN).draw(30, rng).mean for _ in range(60)]
    expected = 2 * variance * toeplitz(ArfimaModel(d=0.45).autocovariances(199)).mean()
    assert_mean_square(np.ravel(means) - x.mean(), expected)


def test_a_function_keeps_its_own_setting_called_past(own_registry):
    @plugin.bootstrap
    def shifted(x, rng, past=3):
        return np.roll(x, past)

    x = series(20, 0)
    assert_allclose(fit(x, 0, kind="shifted").draw(1, generator(1)).values[0], np.roll(x, 3))
    assert build(Bootstrap, {"kind": "shifted", "past": 5}, 20).identity == "shifted(past=5)"


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"past": "drawn"}, "no prefilter"),
        (DRAWN | {"centre": "none"}, "set centre: mean"),
        (DRAWN | {"start": "zero"}, "no effect"),
    ],
)
def test_a_past_that_cannot_be_drawn_is_refused(settings, message):
    with pytest.raises(SettingsError, match=message):
        build(Bootstrap, {"kind": "sieve", **settings}, 100)


@pytest.mark.parametrize("kind", ["iid", "spectral_density", *BLOCKS])
@pytest.mark.parametrize("settings", [{}, DRAWN], ids=["plain", "prefiltered"])
def test_the_reference_values_are_those_of_the_resamples(kind, settings):
    block = {"block": 4} if kind in BLOCKS else {}
    resampler = fit(series(1000, 0.1, (0.6,)), 0.1, kind=kind, **block, **settings)
    resamples = resampler.draw(200, generator(1))
    for spec in {"kind": "acf", "lag": 2}, {"kind": "irf", "lag": 2, "order": 12}:
        estimator = build(Estimator, spec, 1000)
        errors = estimator(resamples) - estimator.reference(resampler.model, 1000)
        own_bias = 10 / 1000
        assert abs(errors.mean()) < own_bias + 3 * errors.std() / np.sqrt(200)


def test_only_the_corrected_methods_are_revised():
    def is_revised(estimator, kind):
        parts = build(Estimator, estimator, 100), build(Bootstrap, kind, 100)
        released = record_id(9, *(part.fingerprint for part in parts))
        return Method(parts[0], None, parts[1], 9).id != released

    assert is_revised("irf", "iid") and is_revised("acf", "moving_block")
    assert not is_revised("irf", "sieve") and not is_revised("gph", "moving_block")


def test_an_imposed_d_also_decides_the_past():
    x = series(60, 0.1)
    variance = reference.fractional_difference(x - x.mean(), 0.1).var()
    covariance = variance * toeplitz(ArfimaModel(d=0.45).autocovariances(59))
    resampler = fit(x, 0.1, kind="iid", null_d=0.45, **DRAWN)
    noise = resampler.draw(20_000, generator(1)).values - x.mean()
    for weights in np.eye(60)[0], np.ones(60):
        assert_mean_square(noise @ weights, weights @ covariance @ weights)
