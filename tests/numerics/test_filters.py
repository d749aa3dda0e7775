import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal

from longboot.numerics import filters
from tests import reference


@pytest.mark.parametrize("shape", [(1,), (30,), (2, 30), (20, 30), (401,), (9, 401)])
@pytest.mark.parametrize("terms", [1, 7, 500])
@pytest.mark.parametrize(("dtype", "tolerance"), [(np.float64, 1e-11), (np.float32, 2e-4)])
def test_convolution_is_the_causal_filter_in_the_precision_given(shape, terms, dtype, tolerance):
    rng = np.random.default_rng(1)
    x, response = rng.standard_normal(shape).astype(dtype), rng.standard_normal(terms)
    filtered = filters.convolve(x, response)
    assert filtered.dtype == dtype
    assert_allclose(filtered, signal.lfilter(response, 1, x), atol=tolerance)


@pytest.mark.parametrize("d", [-1.3, -0.4, 0, 0.4, 1, 2])
def test_fractional_difference_is_the_binomial_expansion(d):
    x = np.random.default_rng(1).standard_normal((3, 50))
    assert_allclose(
        filters.fractional_difference(x, d), reference.fractional_difference(x, d), atol=1e-10
    )


@settings(derandomize=True, deadline=None, max_examples=25)
@given(st.floats(-1.5, 1.5), st.integers(1, 500))
def test_integration_undoes_differencing(d, n):
    x = np.random.default_rng(n).standard_normal(n)
    assert_allclose(
        filters.fractional_difference(filters.fractional_difference(x, d), -d), x, atol=1e-8
    )


@pytest.mark.parametrize("ar", [[], [0.9], [0.5, -0.3, 0.1], [0.01] * 60])
def test_autoregression_starts_from_rest(ar):
    shocks = np.random.default_rng(1).standard_normal(40)
    assert_allclose(
        filters.ar_filter(shocks, np.array(ar)),
        reference.arfima_filter(shocks, ar=ar),
        atol=1e-12,
    )


@pytest.mark.parametrize(
    ("ar", "root"), [([], 0), ([-0.7], 0.7), ([0, -0.81], 0.9), ([1.5, -0.5], 1)]
)
def test_largest_root(ar, root):
    assert filters.largest_root(ar) == pytest.approx(root)


def test_fft_length_is_even_and_wastes_little():
    for least in range(20, 3000):
        size = filters.fft_length(least)
        assert size % 2 == 0
        assert least <= size <= 1.25 * least
