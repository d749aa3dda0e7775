import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from longboot.numerics.student_mixture import StudentMixture


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.integers(0, 1000),
    st.sampled_from([3, 20, 256]),
    st.sampled_from([1e-7, 0.025, 0.3, 0.499]),
    st.sampled_from([0, 1, 50]),
)
def test_a_quantile_inverts_the_distribution_even_between_distant_peaks(seed, degrees, p, spread):
    rng = np.random.default_rng(seed)
    weights = rng.dirichlet(np.full(6, 0.2), size=20)
    centres, scales = spread * rng.normal(size=(20, 6)), np.exp(2 * rng.normal(size=(20, 6)))
    x = StudentMixture(weights, centres, scales, degrees).quantile(p)
    below = (weights * stats.t.cdf(x[:, None], degrees, centres, scales)).sum(axis=1)
    assert below == pytest.approx(p, rel=1e-5)
