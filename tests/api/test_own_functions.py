"""A user's function stands wherever an estimator can, and is never taken for another."""

import numpy as np
import pytest

import longboot
from longboot.components.base import REGISTRY


def trend(x):
    return x[-1] - x[0]


def memory(x, m=20):
    power = np.abs(np.fft.rfft(x)[1 : m + 1]) ** 2
    return -np.polyfit(np.log(np.arange(1, m + 1)), np.log(power), 1)[0] / 2


def test_a_function_is_not_the_built_in_of_its_name_and_leaves_no_trace(x):
    before = dict(REGISTRY["estimator"])
    assert longboot.estimate(x, trend) == longboot.estimate(x, {"kind": trend}) == trend(x)
    assert longboot.estimate(x, memory, m=30) == memory(x, 30)
    rows = longboot.analyze(x, estimator=[trend, "trend"]).to_frame().set_index("estimator")
    assert rows.estimate["own_trend"] == trend(x) != rows.estimate["trend"]
    assert REGISTRY["estimator"] == before


def test_functions_of_one_name_are_kept_apart(x):
    functions = [lambda x, p=p: np.quantile(x, p) for p in (0.2, 0.8)]
    found = longboot.analyze(x, estimator=functions).to_frame().estimate
    assert found.tolist() == np.quantile(x, [0.2, 0.8]).tolist()


def test_a_function_is_not_a_registered_kind_of_its_name(x):
    def scaled(factor):
        def spread(x):
            return factor * x.std()

        return spread

    longboot.plugin.estimator(scaled(1))
    assert longboot.estimate(x, scaled(2)) == 2 * longboot.estimate(x, "spread")


def test_a_function_can_be_a_prefilter(x):
    result = longboot.bootstrap(x, "gph", {"kind": "sieve", "prefilter": memory}, resamples=9)
    assert result.reference == memory(x)
    time = np.arange(x.size)
    residuals = x - np.polyval(np.polyfit(time, x, 1), time)
    assert longboot.estimate(x, "detrended", memory=memory) == pytest.approx(memory(residuals))


@pytest.mark.filterwarnings("error")
def test_resamples_are_measured_from_what_the_function_estimates(x):
    d = longboot.estimate(x)
    assert longboot.bootstrap(x, np.median, resamples=9).reference == np.median(x)
    assert longboot.bootstrap(x, memory, target="d", resamples=9).reference == d
    assert longboot.bootstrap(x, memory, target="other", resamples=9).reference == memory(x)
    with pytest.warns(longboot.LongbootWarning, match="taken to estimate d"):
        assert longboot.bootstrap(x, memory, resamples=9).reference == d


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda x: longboot.estimate(x, memory, bandwidth=3), "unexpected keyword"),
        (lambda x: longboot.estimate(x, np.sort), "one number"),
        (lambda x: longboot.infer(x, memory, target="H"), "unknown target"),
        (lambda x: longboot.simulate(trend, 16), "plugin.dgp"),
        (lambda x: longboot.bootstrap(x, "gph", trend), "plugin.bootstrap"),
        (
            lambda x: longboot.run({"n": 32, "dgp": "arfima", "estimator": trend}),
            "plugin.estimator",
        ),
        (
            lambda x: longboot.analyze(x, estimator=trend, bootstrap="iid", calibrate=True),
            "plugin.estimator",
        ),
    ],
)
def test_refusals(x, call, cause):
    with pytest.raises(longboot.InputError, match=cause):
        call(x)
