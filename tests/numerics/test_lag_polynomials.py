import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from longboot.numerics.lag_polynomials import PADDING, convolve, divide

LENGTHS = [*range(1, 20), 47, 48, 49, 301]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("ma", [[], [0.995], [-0.995], [0.0], [0.5, -0.3], [0.2, 0.1, -0.6]])
def test_division_is_the_recursive_filter(ma, step):
    for n in LENGTHS:
        x, out = np.random.default_rng(n).standard_normal(n), np.full(n + 16, np.nan)
        divide(x, np.array(ma, float), 1.0, step, out[8:-8])
        assert_allclose(out[8:-8], signal.lfilter([1], [1, *ma], x[::step])[::step], atol=1e-12)
        assert np.isnan(out).sum() == 16


@pytest.mark.parametrize("lags", [1, 5, 8, 9, 101, 400])
def test_convolution_is_numpys_and_reads_nothing_beyond_its_padding(lags):
    for n in LENGTHS:
        rng, first = np.random.default_rng(n), n // 3
        x, weights, out = rng.standard_normal(n), rng.standard_normal(lags), np.empty(n - first)
        guarded = np.pad(np.pad(x, PADDING), 500, constant_values=np.nan)
        convolve(guarded[500:-500], first, weights, out)
        assert_allclose(out, np.convolve(x, weights)[first:n], atol=1e-12)
