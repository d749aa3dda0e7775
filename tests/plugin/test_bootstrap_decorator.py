import math

import numpy as np
import pytest
from scipy.signal import fftconvolve

import longboot
from longboot import plugin
from longboot.components.build import build
from longboot.errors import InputError
from longboot.numerics.models import ArfimaModel
from longboot.study.gate import Request, admit
from tests import helpers

X = 5 + np.random.default_rng(1).standard_normal(64)
OWN_D = """
import numpy as np
from longboot import plugin

def filtered(x, d):
    k = np.arange(1, x.shape[-1])
    weights = np.append(1, np.cumprod((k - 1 - d) / k))
    size = 2 * x.shape[-1]
    return np.fft.irfft(np.fft.rfft(x, size) * np.fft.rfft(weights, size))[..., : size // 2]

def own_d(x, m):
    power = np.abs(np.fft.rfft(x)[1 : m + 1]) ** 2
    return -np.polyfit(np.log(np.arange(1, m + 1)), np.log(power), 1)[0] / 2

def rebuilt(x, d, count, rng):
    return filtered(rng.choice(filtered(x - x.mean(), d), (count, x.size)), -d)

@plugin.bootstrap(reference=own_d, batched=True)
def stating(x, count, rng, reference, m="n^0.65"):
    return rebuilt(x, reference, count, rng)

@plugin.bootstrap(batched=True)
def silent(x, count, rng, m="n^0.65"):
    return rebuilt(x, own_d(x, m), count, rng)
"""


def redraw(x, rng):
    return rng.choice(x, x.size)


def reference_for(estimator, spec="redraw", function=redraw, **options):
    plugin.bootstrap(**options)(function)
    model = build(plugin.Bootstrap, spec, X.size).fit(plugin.Observed(X[None])).model
    return build(plugin.Estimator, estimator, X.size).reference(model, X.size)


def test_a_bootstrap_with_its_own_d_covers_only_once_it_states_that_d(tmp_path):
    (tmp_path / "mine.py").write_text(OWN_D)
    count = 400
    out = helpers.run(
        tmp_path,
        plugins=["mine.py"],
        replications=count,
        resamples=199,
        n=256,
        dgp={"kind": "arfima", "d": 0.3},
        estimator={"kind": "local_whittle", "m": "n^0.8"},
        bootstrap=["stating", "silent"],
        inference="basic",
    )
    rows = helpers.rows(out, metric="coverage")
    coverage = {row["bootstrap"]: float(row["value"]) for row in rows}
    mcse = math.sqrt(0.95 * 0.05 / count)
    assert abs(coverage["stating"] - 0.95) < 3 * mcse
    assert coverage["silent"] < 0.95 - 10 * mcse


@pytest.mark.parametrize(
    ("stated", "estimator", "expected"),
    [
        (0.3, "gph", 0.3),
        (0.3, "mean", math.nan),
        ({"mean": 0}, "mean", 0),
        ({"mean": 0}, "gph", math.nan),
        ({"slope": 2}, "trend", 2),
        (plugin.Model(d=0.3), "mean", math.nan),
        (plugin.Model(d=0.3, mean=4), "mean", 4),
        (ArfimaModel(d=0.25), "acf", 0.25 / 0.75),
    ],
)
def test_a_reference_serves_the_targets_that_it_states(stated, estimator, expected):
    found = reference_for(estimator, reference=lambda x: stated)
    assert found == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("stated", "estimator", "message"),
    [
        (None, "gph", "returned None; make it return d"),
        ({"acf": 0.5}, "acf", "make it return a Model"),
        (0.3, "trend", "does not state its resamples' slope"),
        ({"slope": 0}, {"kind": "trend", "interval": "gls"}, "states a slope of its own"),
    ],
)
def test_a_reference_that_cannot_serve_is_refused(stated, estimator, message):
    with pytest.raises(InputError, match=message):
        reference_for(estimator, reference=lambda x: stated)


def test_a_reference_that_is_nan_fails_its_series():
    with pytest.raises(ValueError, match="gave nan for d"):
        reference_for("gph", reference=lambda x: math.nan)


def test_an_imposed_null_is_the_reference_and_gives_no_interval():
    assert reference_for("gph", null="short_memory") == 0
    with pytest.raises(InputError, match="redraw imposes another; use another bootstrap"):
        longboot.bootstrap(X, "gph", "redraw").interval("basic")


def test_null_d_needs_a_function_that_takes_it():
    def integrated(x, rng, reference, null_d=None):
        weights = ArfimaModel(d=reference if null_d is None else null_d).impulse_response(x.size)
        return fftconvolve(redraw(x, rng), weights)[: x.size]

    spec = {"kind": "integrated", "null_d": 0.1}
    assert reference_for("gph", spec, integrated, reference=lambda x: 0.3) == 0.1
    with pytest.raises(InputError, match="the function redraw does not take it"):
        reference_for("gph", spec | {"kind": "redraw"}, reference=lambda x: 0.3)


def test_a_statistics_null_is_imposed_where_the_function_can_and_else_refused():
    def takes_null(x, rng, null_d=None):
        return redraw(x, rng)

    def admitted(statistic, function, **options):
        plugin.bootstrap(**options)(function)
        request = Request([], [function.__name__], ["bootstrap_test"], statistics=[statistic])
        return admit([request], X.size)[-1]

    method = admitted("kpss", takes_null, reference=lambda x: 0.3)
    assert method.bootstrap.null_d == 0
    for statistic, null in [("kpss", "short_memory"), ("mean_change", "constant_mean")]:
        method = admitted(statistic, redraw, null=null)
        assert method.bootstrap.null_d is None
        assert method.bootstrap.is_known_to_give_null(method.estimator.null)
    with pytest.raises(InputError, match="give the function an argument null_d"):
        admitted("kpss", redraw, reference=lambda x: 0.3)
    with pytest.raises(InputError, match="always imposes short memory"):
        admitted("qu", redraw, null="short_memory")
