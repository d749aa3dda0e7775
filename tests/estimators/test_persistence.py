"""The estimators acf, irf and true_d."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from longboot.components.build import build
from longboot.estimators import Estimator
from longboot.numerics.models import ArfimaModel
from longboot.sample import Observed
from tests import reference

R = json.loads(Path(__file__).with_name("r_persistence.json").read_text(encoding="utf-8"))


def estimator(kind, n=120, **options):
    return build(Estimator, {"kind": kind, **options}, n)


def test_acf_is_that_of_r():
    sample = Observed(R["series"])
    assert_allclose(
        [estimator("acf", lag=lag)(sample)[0] for lag in range(1, 13)], R["acf"], atol=1e-12
    )


@pytest.mark.parametrize("method", ["burg", "yule_walker"])
def test_the_order_and_the_responses_are_those_of_r(method):
    sample = Observed(R["series"])
    irfs = [estimator("irf", lag=lag, method=method) for lag in range(1, 13)]
    assert_allclose([irf(sample)[0] for irf in irfs], R[f"{method}_irf"], atol=1e-11)
    assert_allclose(irfs[0].frozen(sample).coefficients(sample)[0], R[f"{method}_ar"], atol=1e-11)


@settings(max_examples=15)
@given(
    st.integers(0, 999),
    st.integers(12, 60),
    st.integers(1, 11),
    st.sampled_from(["removed", "kept"]),
)
def test_each_series_is_fitted_at_its_own_order(seed, n, lag, aic_mean):
    batch = 5 + reference.arfima_filter(np.random.default_rng(seed).standard_normal((4, n)), d=0.3)
    found = estimator("irf", n, lag=lag, max_order=5, aic_mean=aic_mean)(Observed(batch))
    for x, response in zip(batch, found, strict=True):
        order = reference.aic_order(x if aic_mean == "kept" else x - x.mean(), 5)
        ar = reference.burg(x - x.mean(), order)[0]
        assert response == pytest.approx(
            reference.arfima_filter(np.eye(lag + 1)[0], ar=ar)[lag], abs=1e-10
        )


def test_resamples_keep_the_order_of_their_series():
    noise = np.diff(np.random.default_rng(1).standard_normal(121))
    frozen = estimator("irf").frozen(Observed(R["series"]))
    assert reference.aic_order(noise - noise.mean(), 20) != len(R["burg_ar"])
    expected = reference.burg(noise - noise.mean(), len(R["burg_ar"]))[0][0]
    assert frozen(Observed(noise))[0] == pytest.approx(expected)


@pytest.mark.parametrize("kind", ["acf", "irf"])
def test_a_constant_series_has_no_estimate(kind):
    with np.errstate(invalid="ignore"):
        assert np.isnan(estimator(kind)(Observed(np.full(120, 0.1))))


@pytest.mark.parametrize("lag", [1, 12, 127, 128, 300])
def test_true_values(lag):
    model = {"d": 0.4, "ar": (0.9,)}
    rho = reference.arfima_autocovariance(lag, **model) / reference.arfima_autocovariance(
        0, **model
    )
    psi = reference.arfima_filter(np.eye(lag + 1)[0], **model)[lag]
    assert estimator("acf", 500, lag=lag).true_value(ArfimaModel(**model), 500) == pytest.approx(
        rho
    )
    assert estimator("irf", 500, lag=lag).true_value(ArfimaModel(**model), 500) == pytest.approx(
        psi
    )


def test_a_nonstationary_prefilter_gives_the_acf_no_reference():
    with pytest.raises(ValueError, match="give the prefilter an upper bound"):
        estimator("acf").reference(ArfimaModel(d=0.5), 120)


def test_true_d_reads_the_truth_and_needs_one():
    assert estimator("true_d")(Observed(np.eye(2, 120), ArfimaModel(d=0.3))).tolist() == [0.3, 0.3]
    with pytest.raises(ValueError, match="needs a simulated series"):
        estimator("true_d")(Observed(R["series"]))
