import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import linalg, signal, special

from longboot.numerics.arfima_errors import ArfimaErrors
from longboot.numerics.models import ArfimaModel

N = 25
X = np.random.default_rng(1).standard_normal(N)
POLYNOMIALS = st.lists(st.floats(-0.45, 0.45), max_size=2).map(tuple)


def errors(d, ar=(), ma=()):
    return ArfimaErrors(np.array([d]), np.array([ar], float), np.array([ma], float))


@settings(max_examples=25)
@given(d=st.floats(-1.4, 0.499), ar=POLYNOMIALS, ma=POLYNOMIALS)
def test_variances_and_the_best_mean_are_those_of_the_covariance_matrix(d, ar, ma):
    model, covariance = (
        errors(d, ar, ma),
        linalg.toeplitz(ArfimaModel(d=d, ar=ar, ma=ma).autocovariances(N - 1)),
    )
    for weights in (X, X - X.mean()):
        assert model.linear_variance(weights)[0] == pytest.approx(weights @ covariance @ weights)
    best = np.linalg.solve(covariance, np.ones(N))
    assert np.ravel(model.gls_mean(X[None])) == pytest.approx(
        [best @ X / best.sum(), 1 / best.sum()]
    )


def test_only_a_contrast_of_a_random_walk_has_a_finite_variance():
    contrast, covariance = X - X.mean(), np.minimum.outer(np.arange(N), np.arange(N))
    assert errors(1.0).linear_variance(contrast)[0] == pytest.approx(
        contrast @ covariance @ contrast
    )
    assert errors(1.0).linear_variance(X)[0] == errors(1.5).linear_variance(contrast)[0] == np.inf


def test_innovations_undo_the_model():
    response = special.binom(-0.3, np.arange(N)) * (-1.0) ** np.arange(N)
    x = signal.lfilter([1, 0.4], [1, -0.5, 0.2], np.convolve(X, response)[:N])
    assert errors(0.3, (0.5, -0.2), (0.4,)).innovations(x[None])[0] == pytest.approx(X)
