import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import cholesky, solve_triangular, toeplitz

from longboot.bootstraps import Bootstrap
from longboot.bootstraps.parametric import _circular_filter, _ModelResampler
from longboot.components.build import build
from longboot.numerics import spectra
from longboot.numerics.draws import generator
from longboot.numerics.models import ArfimaModel
from longboot.numerics.stationary import gaussian_series
from longboot.sample import Observed, Replications


@pytest.mark.parametrize(
    ("d", "ar", "sums", "circular"),
    [
        (0.45, (0.5,), 0, True),
        (-0.4, (), 0, True),
        (-0.2, (0.3,), 1, True),
        (0.3, (1.6, -0.95), 0, False),
    ],
)
def test_resamples_have_the_models_covariances_from_the_first_observation(d, ar, sums, circular):
    n, count, settings = 15, 20_000, {"ar": ar, "ma": (0.3,), "sigma": 2.0}
    stationary = ArfimaModel(d=d, **settings)
    assert (_circular_filter(stationary, n) is not None) == circular
    resamples = _ModelResampler(ArfimaModel(d=d + sums, **settings), np.full(n, 5.0)).draw(
        count, generator(1)
    )
    x = np.diff(resamples.values - 5, sums, prepend=0)
    white = solve_triangular(
        cholesky(toeplitz(stationary.autocovariances(n - 1)), lower=True), x.T, lower=True
    )
    z = (white @ white.T / count - np.eye(n)) / np.sqrt((1 + np.eye(n)) / count)
    assert np.abs(z).max() < 4.5
    assert_allclose(
        resamples.periodogram(5), spectra.periodogram(resamples.centred, 5), rtol=1e-3, atol=1e-3
    )
    assert_allclose(resamples.mean, resamples.values.mean(axis=1), atol=1e-3)


def test_bic_recovers_the_model_under_a_trend():
    n = 2000
    x = gaussian_series(ArfimaModel(d=0.2, ar=(-0.6,), sigma=3), n, 1, generator(0)) + np.arange(n)
    resampler = build(Bootstrap, {"kind": "parametric", "centre": "trend"}, n).fit(Observed(x))
    assert resampler.model.ma == ()
    assert_allclose([resampler.model.d, *resampler.model.ar], [0.2, -0.6], atol=4 * 0.022)
    assert resampler.model.sigma == pytest.approx(3, abs=4 * 3 / np.sqrt(2 * n))
    assert np.polyfit(np.arange(n), resampler.draw(1, generator(1)).values[0], 1)[
        0
    ] == pytest.approx(1, abs=0.01)


def test_the_null_refits_the_short_memory():
    """At d = 0 an AR(1) fit is the lag-1 autocorrelation, up to terms of order 1 / n."""
    x = Observed(gaussian_series(ArfimaModel(d=0.3), 500, 1, generator(0)))
    spec = {"kind": "parametric", "pilot": {"kind": "whittle", "p": 1}, "null_d": 0}
    model, gamma = build(Bootstrap, spec, 500).fit(x).model, x.autocovariances(1)[0]
    assert model.d == 0
    assert model.ar[0] == pytest.approx(gamma[1] / gamma[0], abs=0.01)


@pytest.mark.parametrize("settings", [{}, {"centre": "trend"}, {"null_d": 0.1}])
def test_a_series_in_a_block_gets_the_model_that_it_gets_alone(settings):
    x = gaussian_series(ArfimaModel(d=0.2, ar=(-0.5,)), 120, 4, generator(3))
    x[1] = 2.0
    bootstrap, block = build(Bootstrap, {"kind": "parametric", **settings}, 120), Replications(x)
    with np.errstate(all="ignore"):
        for row in (0, 2, 3):
            shared = bootstrap.fit(block.take(slice(row, row + 1))).model
            alone = bootstrap.fit(Observed(x[row])).model
            assert_allclose(*([m.d, m.sigma, *m.ar, *m.ma] for m in (shared, alone)), atol=1e-9)
    with pytest.raises(ValueError, match="constant"):
        bootstrap.fit(block.take(slice(1, 2)))
