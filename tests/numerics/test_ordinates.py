import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from longboot.numerics.ordinates import (
    as_panels,
    as_rows,
    circular_fourier_weights,
    fourier_weights,
    ordinates,
)


@given(
    n=st.integers(4, 150), count=st.integers(1, 14), share=st.floats(0, 1), terms=st.floats(0, 1)
)
def test_the_product_gives_the_ordinates_of_the_filtered_shocks(n, count, share, terms):
    rng = np.random.default_rng(n)
    m, response = 1 + int(share * (n // 2 - 1)), rng.standard_normal(1 + int(terms * (n - 1)))
    shocks = rng.standard_normal((count, n), np.float32)
    plain = 3 * np.abs(np.fft.fft(lfilter(response, 1, shocks))[:, 1 : m + 1]) ** 2
    ours = ordinates(shocks, fourier_weights(n, m, response), m, 3.0).T
    np.testing.assert_allclose(ours, plain, rtol=1e-4, atol=1e-5 * n * response.size)


def test_an_ordinate_has_the_same_bits_whatever_is_computed_beside_it():
    rng = np.random.default_rng(1)
    shocks, response = rng.standard_normal((99, 130), np.float32), rng.standard_normal(130)
    many = ordinates(shocks, fourier_weights(130, 60, response), 60, 1.0)
    for m in range(1, 60):
        assert np.array_equal(
            ordinates(shocks, fourier_weights(130, m, response), m, 1.0), many[:m]
        )


def test_weights_survive_being_laid_out_as_rows():
    shocks = np.random.default_rng(2).standard_normal((7, 50), np.float32)
    panels = fourier_weights(50, 21, np.array([1.0, 0.5]))
    again = as_panels(as_rows(panels, 21))
    assert np.array_equal(ordinates(shocks, again, 21, 1.0), ordinates(shocks, panels, 21, 1.0))


@pytest.mark.parametrize(("n", "m", "size"), [(5, 2, 10), (500, 56, 1024)])
def test_circular_weights_are_the_waves_through_the_circulant_matrix(n, m, size):
    circle, t = np.random.default_rng(4).standard_normal(size), np.arange(n)
    waves = np.exp(2j * np.pi / n * np.outer(np.arange(1, m + 1), t))
    plain = waves @ circle[(t[:, None] - np.arange(size)) % size]
    rows = as_rows(circular_fourier_weights(n, m, circle), m)
    np.testing.assert_allclose(rows[::2] + 1j * rows[1::2], plain, rtol=2e-7, atol=1e-10)
