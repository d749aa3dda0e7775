"""Each use of the recursion, against dense linear algebra on the covariance matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

from longboot.numerics import durbin_levinson
from longboot.numerics.arfima_acvf import fractional_noise_acvf
from longboot.numerics.models import ArfimaModel, fractional_noise_autocovariances

MODELS = [ArfimaModel(d=0.45, ar=(0.8,), sigma=3), ArfimaModel(d=-0.4, ar=(0.5, -0.8), ma=(0.6,))]
each_length = pytest.mark.parametrize("n", [1, 2, 3, 70])


def batch(n):
    """A row of autocovariances for each model, and as many rows of normals."""
    acvf = np.array([model.autocovariances(n - 1) for model in MODELS])
    return acvf, np.random.default_rng(n).standard_normal(acvf.shape)


@each_length
def test_a_partial_autocorrelation_is_the_last_yule_walker_coefficient(n):
    acvf, _ = batch(n)
    expected = [
        [np.linalg.solve(toeplitz(row[:p]), row[1 : p + 1])[-1] for p in range(1, n)]
        for row in acvf
    ]
    assert_allclose(durbin_levinson.partial_autocorrelations(acvf), expected, atol=1e-10)


@each_length
def test_the_gls_mean_weighs_by_the_inverse_covariance(n):
    acvf, x = batch(n)
    weights = np.array([np.linalg.solve(toeplitz(row), np.ones(n)) for row in acvf])
    means, variances = durbin_levinson.gls_mean(x, acvf)
    assert_allclose(variances, 1 / weights.sum(axis=1), rtol=1e-9)
    assert_allclose(means, (weights * x).sum(axis=1) / weights.sum(axis=1), rtol=1e-9)


@each_length
def test_a_draw_is_the_cholesky_factor_times_the_normals(n):
    acvf, normals = batch(n)
    for row in acvf:
        expected = normals @ np.linalg.cholesky(toeplitz(row)).T
        assert_allclose(durbin_levinson.simulate(row, normals), expected, atol=1e-9)


@pytest.mark.parametrize("d", [-0.9, 0.0, 0.4999])
def test_fractional_noise_has_its_closed_form(d):
    acvf = fractional_noise_acvf(d, 50)
    assert_allclose(acvf, fractional_noise_autocovariances(d, 49), rtol=1e-13)
    pacf = durbin_levinson.partial_autocorrelations(acvf[None])[0]
    assert_allclose(pacf, d / (np.arange(1, 50) - d), atol=1e-10)
