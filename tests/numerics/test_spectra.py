import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.numerics import spectra
from tests import reference


@pytest.mark.parametrize("n", [4, 37, 64])
def test_periodogram_and_autocovariances_are_their_sums(n):
    x = 1 + np.random.default_rng(1).standard_normal((3, n))
    assert_allclose(spectra.periodogram(x, n // 2), reference.periodogram(x, n // 2))
    assert_allclose(
        spectra.autocovariances(x, n - 1), [reference.autocovariances(row, n - 1) for row in x]
    )


@pytest.mark.parametrize(("ma", "invertible"), [(0.5, [1, 0.5]), (-2, [2, -1])])
def test_wold_coefficients_are_the_invertible_factor(ma, invertible):
    density = np.abs(1 + ma * np.exp(1j * np.linspace(0, np.pi, 257))) ** 2 / (2 * np.pi)
    assert_allclose(spectra.wold_coefficients(density, 5), [*invertible, 0, 0, 0], atol=1e-10)


@pytest.mark.parametrize(
    ("large", "lag"), [([], 0), ([1, 2], 2), ([5], 5), ([6], 0), ([4, 8], None)]
)
def test_negligible_lag_needs_five_quiet_lags(large, lag):
    correlations = np.full(12, 0.28)  # the threshold at n = 100 is 0.283
    correlations[large], correlations[0] = -0.29, 1
    assert spectra.negligible_lag(correlations, 100) == lag
