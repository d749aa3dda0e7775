import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.numerics.models import MAX_ROOT, ArfimaModel
from tests import reference

MODELS = [
    {"d": 0.49},
    {"d": -0.99, "ar": (0.6,)},
    {"d": 0.3, "ar": (0.999,)},
    {"d": 0.4, "ar": (1.6, -0.64), "ma": (0.3, -0.2)},
    {"d": -0.3, "ar": (0.5, -0.8), "ma": (-1.0,)},
    {"d": 0.0, "ma": (0.0, 2.0)},
]


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_autocovariances_integrate_the_spectral_density(model):
    lags = [0, 1, 2, 20]
    expected = [9 * reference.arfima_autocovariance(lag, **model) for lag in lags]
    assert_allclose(
        ArfimaModel(sigma=3, **model).autocovariances(20)[lags], expected, rtol=1e-7, atol=1e-8
    )


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_impulse_response(model):
    expected = reference.arfima_filter(np.eye(31)[0], **model)
    assert_allclose(ArfimaModel(sigma=3, **model).impulse_response(30), expected, atol=1e-12)


def test_the_largest_root_allowed():
    expected = MAX_ROOT ** np.arange(4) / (1 - MAX_ROOT**2)
    assert_allclose(ArfimaModel(d=0, ar=(MAX_ROOT,)).autocovariances(3), expected, rtol=1e-9)


def test_a_nonstationary_process_has_no_autocovariances():
    assert np.isnan(ArfimaModel(d=0.5).autocovariances(3)).all()


@pytest.mark.parametrize("d", [-0.9, 0, 0.2, 0.4995])
@pytest.mark.parametrize("ar", [(0.998,), (-0.99,), (1.2, -0.99), (1.9, -0.9025)], ids=str)
def test_the_yule_walker_equations_agree_with_the_filter(d, ar, monkeypatch):
    model = ArfimaModel(d=d, ar=ar, ma=(0.4, -0.2), sigma=2)
    filtered = model.autocovariances(30)
    monkeypatch.setattr("longboot.numerics.models._SLOWEST_ROOT", 0)
    assert_allclose(model.autocovariances(30), filtered, atol=1e-9 * filtered[0])
    assert_allclose(model.autocovariances(0), filtered[0])


@pytest.mark.parametrize("d", [0, 0.3])
def test_a_root_next_to_one_gives_the_limiting_variance(d):
    gap = 2.0**-33
    limit = gap ** (-1 - 2 * d) / (2 * np.cos(np.pi * d))
    assert ArfimaModel(d=d, ar=(1 - gap,)).autocovariances(3)[0] == pytest.approx(limit, rel=1e-4)


def test_a_unit_root_has_no_autocovariances():
    assert np.isnan(ArfimaModel(d=0, ar=(1.0,)).autocovariances(3)).all()
