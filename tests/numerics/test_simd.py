"""The kernels that use explicit vectors, against plain NumPy, at the edges of their tiles."""

import os
import subprocess
import sys

import numpy as np
import pytest

from longboot.numerics.blocks import join_blocks, sum_blocks
from longboot.numerics.lag_sums import direct_autocovariances
from longboot.numerics.ordinates import fourier_weights, ordinates
from longboot.numerics.products import matrix_product, toeplitz_product
from longboot.numerics.simd import aligned_zeros
from longboot.numerics.vector_math import pick, split_mix

SHAPES = [(1, 1), (1, 300), (5, 15), (7, 32), (16, 33), (35, 131)]
PRECISIONS = [(np.float32, 1e-4), (np.float64, 1e-12)]


def noise(shape, dtype=np.float32):
    return np.random.default_rng(shape).standard_normal(shape).astype(dtype)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("dtype", "tolerance"), PRECISIONS)
def test_the_toeplitz_product_is_a_convolution(shape, dtype, tolerance):
    x, n = noise(shape, dtype), shape[1]
    for terms in {1, n // 2 + 1, n}:
        response = noise(terms, dtype)
        plain = [np.convolve(row.astype(float), response)[:n] for row in x]
        np.testing.assert_allclose(toeplitz_product(x, response), plain, atol=tolerance)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("dtype", "tolerance"), PRECISIONS)
def test_direct_autocovariances_are_sums_of_lagged_products(shape, dtype, tolerance):
    x, n = noise(shape, dtype), shape[1]
    plain = np.array([np.correlate(row, row, "full")[n - 1 :] for row in x.astype(float)]) / n
    for lags in {0, n // 2, n - 1}:
        ours = direct_autocovariances(x, lags)
        np.testing.assert_allclose(ours, plain[:, : lags + 1], atol=tolerance / 100)


def test_a_long_series_loses_no_product_where_its_pieces_meet():
    x = noise((3, 9001), np.float64)
    plain = [[row[: 9001 - lag] @ row[lag:] / 9001 for lag in range(31)] for row in x]
    ours = direct_autocovariances(x, 30)
    np.testing.assert_allclose(ours, plain, atol=1e-14)
    for lags in (0, 9):
        np.testing.assert_array_equal(direct_autocovariances(x[:1], lags), ours[:1, : lags + 1])


def test_a_row_has_the_same_bits_alone_as_in_a_batch():
    x, response = noise((35, 131)), noise(131)
    x[3] = np.nan
    weights = fourier_weights(131, 20, response.astype(float))
    for compute in (
        lambda rows: toeplitz_product(rows, response),
        lambda rows: direct_autocovariances(rows, 20),
        lambda rows: ordinates(rows, weights, 20, 1.0).T,
    ):
        alone = np.vstack([compute(x[row : row + 1]) for row in range(len(x))])
        np.testing.assert_array_equal(compute(x), alone)


@pytest.mark.parametrize("layout", [(48, 1, 3), (35, 1, 16), (34, 1, 17), (8, 7, 7), (2, 49, 49)])
def test_joined_blocks_are_those_that_the_stream_names(layout):
    pool, key, (choices, spacing, length) = noise(50), np.uint64(7), layout
    for row, joined in enumerate(join_blocks(pool, layout, key, 4, 50)):
        words = (np.uint64(split_mix(key, row * 50 + i)) for i in range(50))
        starts = [int(pick(word, choices)) * spacing for word in words]
        assert np.array_equal(joined, np.concatenate([pool[s : s + length] for s in starts])[:50])
        total = sum_blocks(pool.astype(float), layout, key, 4, 50)[row]
        assert total == pytest.approx(joined.sum(dtype=float))


def test_aligned_zeros_start_on_a_cache_line():
    for size in range(1, 20):
        zeros = aligned_zeros(size, noise(1))
        assert (zeros.ctypes.data % 64, zeros.size, zeros.any()) == (0, size, False)


@pytest.mark.parametrize("setting", [{"NUMBA_DISABLE_JIT": "1"}, {"NUMBA_CPU_NAME": "generic"}])
def test_other_widths_and_plain_python_give_the_same_numbers(setting):
    script = """
import numpy as np
from longboot.numerics.lag_sums import direct_autocovariances
x = np.random.default_rng(1).standard_normal((9, 21))
plain = [np.correlate(row, row, "full")[20:30] / 21 for row in x]
np.testing.assert_allclose(direct_autocovariances(x, 9), plain, atol=1e-14)
"""
    subprocess.run([sys.executable, "-c", script], env=os.environ | setting, check=True)


@pytest.mark.parametrize(("rows", "terms", "columns"), [(1, 1, 32), (13, 7, 96)])
def test_the_matrix_product_is_that_of_numpy(rows, terms, columns):
    x, weights = noise((rows, terms), np.float64), noise((terms, columns), np.float64)
    np.testing.assert_allclose(matrix_product(x, weights), x @ weights, atol=1e-13)
