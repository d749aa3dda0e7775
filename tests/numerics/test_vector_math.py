import numpy as np
from numpy.testing import assert_allclose

from longboot.numerics import vector_math


def test_exp_over_its_whole_range():
    x = np.linspace(-699, 699, 4001)
    assert_allclose([vector_math.exp(value) for value in x], np.exp(x), rtol=1e-13)


def test_log_over_its_whole_range():
    x = np.concatenate([np.geomspace(1e-307, 1e307, 2001), np.linspace(0.5, 2, 1501)])
    assert_allclose([vector_math.log(value) for value in x], np.log(x), rtol=1e-15, atol=1e-13)
