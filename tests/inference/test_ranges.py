"""An interval stays in the range of its target."""

import numpy as np
import pytest

import longboot
from longboot import plugin
from longboot.components.base import REGISTRY, record_id
from longboot.study.gate import Request, admit

pytestmark = pytest.mark.filterwarnings("ignore::longboot.LongbootWarning")

X = longboot.simulate("arfima", 200, d=0.4, seed=1)
SIEVE = {"kind": "sieve", "prefilter": {"kind": "local_whittle", "lower": 0.48, "upper": 0.49}}


def test_only_the_limit_that_is_out_of_range_is_cut():
    result = longboot.bootstrap(X, "acf", SIEVE, resamples=199)
    lower, upper = result.estimate + result.reference - np.sort(result.resampled)[[194, 4]]
    assert lower < 1 < upper
    assert result.interval("basic") == pytest.approx((lower, 1))
    whole = longboot.infer(X, "acf", bootstrap=SIEVE, inference="basic", resamples=199)
    assert (whole.lower, whole.upper) == pytest.approx((lower, 1))


@pytest.mark.parametrize(("estimator", "limits"), [("acf", (-1, 1)), ("irf", (-5, 5))])
def test_a_plugins_interval_is_cut_only_for_a_target_with_a_range(estimator, limits, monkeypatch):
    monkeypatch.setitem(REGISTRY, "inference", dict(REGISTRY["inference"]))

    @plugin.inference
    def very_wide(estimate):
        return -5, 5

    result = longboot.infer(X, estimator, inference=very_wide)
    assert (result.lower, result.upper) == limits


def test_only_the_intervals_of_such_a_target_are_filed_under_new_ids():
    request = Request(["acf", "gph"], ["sieve"], ["basic", "bias_correction", "bootstrap_test"])
    changed = []
    for method in admit([request], 200):
        parts = filter(None, [method.estimator, method.bootstrap, method.inference])
        if method.id != record_id(method.resamples, *(part.fingerprint for part in parts)):
            changed.append(str(method))
    assert changed == ["acf + sieve + basic"]
