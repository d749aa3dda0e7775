import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.numerics.draws import generator
from longboot.numerics.models import ArfimaModel
from longboot.numerics.stationary import gaussian_series
from longboot.sample import Observed


def series(n, count, ar=()):
    return gaussian_series(ArfimaModel(d=0.3, ar=ar), n, count, generator(0))


def tuned(n, **settings):
    return build(Estimator, {"kind": "tuned_local_whittle", **settings}, n)


def test_the_bootstrap_errors_agree_with_pyelw():
    peer = pytest.importorskip("pyelw.lw_bootstrap_m").LWBootstrapM(B=300)
    x, estimator = series(128, 1, (0.6,)), tuned(128, k=5, max_m=50, draws=6000)
    errors = estimator.squared_errors(Observed(x).periodogram(64)[0], 0.35, 128)
    for place in (0, 11, -1):
        mse, resampled = peer._compute_bootstrap_mse(x[0], estimator.candidates[place], 0.35, 5)
        mcse = np.std((resampled - 0.35) ** 2) * np.sqrt(1 / 300 + 1 / 6000)
        assert errors[place] == pytest.approx(mse, abs=4 * mcse)


def test_short_memory_narrows_the_bandwidth():
    plain, autoregressive = (
        tuned(512).bandwidths(Observed(series(512, 30, ar))) for ar in [(), (0.8,)]
    )
    assert np.median(plain) > 2 * np.median(autoregressive)


def test_a_series_has_one_bandwidth_alone_in_a_batch_and_for_its_resamples():
    x, estimator = series(128, 6), tuned(128)
    batch = Observed(x)
    assert_array_equal([estimator(Observed(row))[0] for row in x], estimator(batch))
    for row, m in enumerate(estimator.bandwidths(batch)):
        fixed = build(Estimator, {"kind": "local_whittle", "m": int(m)}, 128)
        assert estimator.frozen(batch.take(slice(row, row + 1))) == fixed
        assert_allclose(estimator(batch)[row], fixed(batch)[row])
        assert_allclose(estimator.standard_error(batch)[row], fixed.standard_error(batch)[row])


def test_a_constant_series_has_no_estimate():
    assert np.isnan(tuned(64)(Observed(np.ones(64)))).all()
