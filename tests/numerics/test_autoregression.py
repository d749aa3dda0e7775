import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.regression.linear_model import burg as statsmodels_burg

from longboot.numerics.autoregression import burg
from tests import reference

SERIES = reference.arfima_filter(
    np.random.default_rng(1).standard_normal((9, 101)), d=0.3, ar=[0.5, -0.4]
)


@pytest.mark.parametrize("order", [1, 2, 7, 50])
def test_burg_matches_statsmodels_and_the_plain_recursion(order):
    fits = burg(SERIES, 50)
    for x, ar, pacf in zip(SERIES, fits.coefficients(order), fits.pacf, strict=True):
        assert_allclose(ar, statsmodels_burg(x, order, demean=False)[0], atol=1e-9)
        assert_allclose(pacf[:order], reference.burg(x, order)[1], atol=1e-12)


def test_variances_start_at_the_mean_square():
    expected = [
        np.mean(x**2) * np.cumprod([1, *(1 - reference.burg(x, 4)[1] ** 2)]) for x in SERIES
    ]
    assert_allclose(burg(SERIES, 4).variances(), expected)


def test_aic_order():
    assert_array_equal(
        burg(SERIES, 20).aic_order(101), [reference.aic_order(x, 20) for x in SERIES]
    )


def test_an_exact_fit_stops_the_recursion():
    fits = burg(np.array([[1.0, -1.0] * 10, [0.0] * 20]), 3)
    assert_array_equal(fits.coefficients(3), [[-1, 0, 0], [0, 0, 0]])
    assert_array_equal(fits.aic_order(20), [1, 0])
