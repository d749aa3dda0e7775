import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_toeplitz

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed
from tests import reference

N = 50
X = 20 + reference.arfima_filter(np.random.default_rng(1).standard_normal(N), d=0.3, ar=(0.4,))
CENTRED = X - X.mean()


def fitted(**options):
    return build(Bootstrap, {"kind": "sieve", **options}, N).fit(Observed(X, ArfimaModel(d=0.3)))


def test_yule_walker_solves_its_equations():
    gamma = reference.autocovariances(CENTRED, 4)
    assert_allclose(
        fitted(order=4, method="yule_walker").model.ar, solve_toeplitz(gamma[:4], gamma[1:])
    )


def test_aic_may_see_the_mean_but_the_fit_does_not():
    order = reference.aic_order(X, 16)
    assert order != reference.aic_order(CENTRED, 16)
    assert_allclose(fitted(aic_mean="kept").model.ar, reference.burg(CENTRED, order)[0])


def test_after_a_prefilter_aic_sees_the_differenced_series():
    w = reference.fractional_difference(CENTRED, 0.3)
    expected = reference.burg(w - w.mean(), reference.aic_order(w, 16))[0]
    assert_allclose(fitted(aic_mean="kept", prefilter="true_d").model.ar, expected)


@pytest.mark.parametrize("order", [0, 3])
def test_wrapped_residuals_number_n_and_have_the_fits_variance(order):
    ar, reflections = reference.burg(CENTRED, order)
    residuals = CENTRED - sum(a * np.roll(CENTRED, j + 1) for j, a in enumerate(ar))
    pool = (
        (residuals - residuals.mean())
        / residuals.std()
        * X.std()
        * np.sqrt(np.prod(1 - reflections**2))
    )
    drawn = fitted(order=order, residuals="wrapped", start="zero").draw(
        30, np.random.default_rng(2)
    )
    shocks = reference.arfima_filter(drawn.values - X.mean(), ma=-ar)
    distances = np.abs(shocks.reshape(-1, 1) - pool)
    assert distances.min(axis=0).max() < 1e-5 and distances.min(axis=1).max() < 1e-5
