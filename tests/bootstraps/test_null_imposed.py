import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.method import Method
from longboot.numerics.draws import generator
from longboot.numerics.filters import fractional_difference
from longboot.numerics.models import ArfimaModel
from longboot.numerics.stationary import gaussian_series
from longboot.sample import Observed
from longboot.study.evaluation import Evaluator
from tests import helpers

N = 128
SIEVE = {"kind": "sieve", "prefilter": "local_whittle"}


def series(d, count=1):
    return Observed(gaussian_series(ArfimaModel(d=d), N, count, generator(0)))


def method(bootstrap, inference, estimator="local_whittle"):
    return Method(
        build(Estimator, estimator, N),
        build(Inference, inference, N),
        build(Bootstrap, bootstrap, N),
        99,
    )


def free_and_imposed(spec, null_d):
    fits = [
        build(Bootstrap, spec | extra, N).fit(series(0.4)) for extra in ({}, {"null_d": null_d})
    ]
    assert fits[1].model.d == null_d
    return fits[0].model.d, *(fit.draw(20, generator(1)) for fit in fits)


@pytest.mark.parametrize("kind", ["sieve", "wild_sieve", "moving_block"])
@pytest.mark.parametrize("null_d", [0, 1])
def test_the_same_short_memory_is_integrated_by_the_nulls_d(kind, null_d):
    d, free, imposed = free_and_imposed(SIEVE | {"kind": kind}, null_d)
    level = series(0.4).mean
    expected = fractional_difference(free.values - level, d)
    assert_allclose(fractional_difference(imposed.values - level, null_d), expected, atol=1e-4)


def test_the_local_bootstrap_moves_local_whittle_by_the_change_in_d():
    d, free, imposed = free_and_imposed({"kind": "local_periodogram"}, 0)
    estimator = build(Estimator, "local_whittle", N)
    assert_allclose(estimator(imposed), estimator(free) - d, atol=1e-5)


def test_a_parametric_test_of_a_simple_null_has_its_exact_size_and_has_power():
    test = method(
        {"kind": "parametric", "pilot": "whittle", "null_d": 0.1},
        {"kind": "bootstrap_test", "h0": 0.1},
    )

    def rejection(d, count):
        outcome = Evaluator(strict=True).with_resamples(
            [test], series(d, count), list(map(generator, range(count)))
        )
        return outcome[test].record["rejection"].mean()

    assert rejection(0.1, 600) == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / 600))
    assert rejection(0.49, 40) > 0.5


@pytest.mark.parametrize(
    ("bootstrap", "inference", "estimator", "message"),
    [
        (
            SIEVE,
            {"kind": "bootstrap_test", "h0": 0.2},
            "gph",
            "h0 is 0.2, but the bootstrap imposes null_d=0",
        ),
        (SIEVE, {"kind": "warp_test", "h0": 0.2}, "gph", "h0 is 0.2"),
        (SIEVE, "percentile", "gph", "remove null_d, or use bootstrap_test"),
        ({"kind": "local_periodogram"}, "bc", "gph", "remove null_d, or use bootstrap_test"),
        ({"kind": "parametric"}, "bootstrap_test", "mean", "null_d is for tests of d"),
        ({"kind": "sieve"}, "bootstrap_test", "gph", "there is no prefilter"),
    ],
)
def test_a_null_that_does_not_fit_the_method_is_refused(bootstrap, inference, estimator, message):
    with pytest.raises(InputError, match=message):
        helpers.study(estimator=estimator, bootstrap=bootstrap | {"null_d": 0}, inference=inference)
