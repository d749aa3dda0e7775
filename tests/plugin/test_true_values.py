import math

import numpy as np
import pytest

import longboot
from longboot import plugin
from longboot.components.build import build
from longboot.config.loading import load_config
from longboot.errors import InputError
from longboot.plugin import built_ins
from longboot.study.expansion import expand
from longboot.study.validity import study_warnings
from tests import helpers

N = 64


def fractional(n, rng, H=0.7, jump=0.0):
    return plugin.draw("fgn", n, rng, d=H - 0.5) + jump * (np.arange(n) >= n // 2)


def spread(x, lag=1):
    return x.std()


def truth_of(options, **settings):
    plugin.dgp(**options)(fractional)
    return build(plugin.Dgp, {"kind": "fractional", **settings}, N).truth()


def warnings_of(folder, **keys):
    path = helpers.write_config(folder, **helpers.PLAIN | keys)
    return "\n".join(study_warnings(expand(load_config(path))))


def test_the_truth_follows_the_settings():
    options = {"d": lambda H: H - 0.5, "mean": math.nan, "has_shifts": lambda jump: jump != 0}
    truth = truth_of(options, H=0.9, jump=1)
    assert (truth.d, truth.has_shifts) == (pytest.approx(0.4), True)
    assert math.isnan(truth.mean)
    assert truth_of(options).has_shifts is False
    assert truth_of({"d": 0}).has_shifts is None


def test_a_whole_model_gives_true_autocorrelations():
    truth = truth_of({"truth": lambda H: plugin.ArfimaModel(d=H - 0.5)}, H=0.75)
    assert truth.acf(1) == pytest.approx(0.25 / 0.75)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"d": lambda hurst: hurst}, "cannot ask for 'hurst'"),
        ({"d": "H - 0.5"}, "give a number, or a function"),
        ({"d": lambda H: None}, "the true d of the dgp fractional is None"),
        ({"d": lambda jump: 1 / jump}, "fails: ZeroDivisionError"),
        ({"truth": lambda H: H}, "make it return a plugin.Model"),
        ({"truth": plugin.Model, "d": 0}, "put d in its Model"),
        ({"shifts": True}, "did you mean 'has_shifts'"),
    ],
)
def test_a_truth_that_cannot_be_read_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        truth_of(options)


@pytest.mark.parametrize(
    ("options", "keys", "judged_against"),
    [
        ({}, {}, "d = 0"),
        ({}, {"estimator": "mean"}, "d = 0 and mean = 0"),
        ({"d": 0}, {"estimator": "trend"}, "slope = 0"),
        ({"d": 0}, {}, None),
        ({"truth": lambda H: plugin.Model(d=H - 0.5)}, {"estimator": "mean"}, None),
    ],
)
def test_an_assumed_truth_is_announced_where_it_is_used(tmp_path, options, keys, judged_against):
    plugin.dgp(**options)(fractional)
    text = warnings_of(tmp_path, **{"dgp": "fractional", "estimator": "gph"} | keys)
    assert (f"judged against {judged_against};" in text) if judged_against else text == ""


def test_a_setting_h_and_a_target_h_are_scored_against_each_other(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from longboot import plugin\n"
        "@plugin.dgp(d=lambda H: H - 0.5)\n"
        "def noise(n, rng, H=0.5):\n"
        "    return plugin.draw('arfima', n, rng, d=H - 0.5)\n"
        "@plugin.estimator(target='H', true_value=lambda truth: truth.d + 0.5, batched=True)\n"
        "def hurst(x):\n"
        "    gph = plugin.component(plugin.Estimator, 'gph', x.shape[1])\n"
        "    return gph(plugin.Observed(x)) + 0.5\n"
    )
    out = helpers.run(
        tmp_path,
        plugins=["mine.py"],
        replications=100,
        n=128,
        dgp={"kind": "noise", "H": 0.8},
        estimator=["hurst", "gph"],
        bootstrap={"kind": "sieve", "prefilter": "local_whittle"},
        inference="basic",
    )
    for metric in ("coverage", "bias"):
        first, second = helpers.rows(out, metric=metric)
        assert float(first["value"]) == pytest.approx(float(second["value"]))
    assert abs(float(first["value"])) < 3 * float(first["mcse"])


@pytest.mark.parametrize(
    ("true_value", "reference"),
    [
        (lambda truth: truth.d + 0.5, 0.8),
        (3, math.nan),
        (lambda truth: 3, math.nan),
        (lambda truth: truth.sigma, math.nan),
        (lambda truth: truth.autocovariances(0)[0], math.nan),
    ],
)
def test_only_a_true_value_that_follows_from_d_centres_the_resamples(true_value, reference):
    plugin.estimator(true_value=true_value)(spread)
    estimator, model = build(plugin.Estimator, "spread", N), plugin.ArfimaModel(d=0.3)
    assert not isinstance(estimator, plugin.MemoryEstimator)
    assert math.isfinite(estimator.true_value(model, N))
    assert estimator.reference(model, N) == pytest.approx(reference, nan_ok=True)


@pytest.mark.parametrize(("target", "expected"), [("acf", 0.25), ("scale", math.nan)])
def test_an_estimator_may_have_any_target(target, expected):
    plugin.estimator(target=target)(spread)
    estimator = build(plugin.Estimator, {"kind": "spread", "lag": 2}, N)
    found = estimator.true_value(plugin.ArfimaModel(d=0, ar=(0.5,)), N)
    assert found == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"target": "meen"}, "did you mean 'mean'"),
        ({"target": "test statistic"}, "mark it with @plugin.statistic"),
        ({"target": "irf"}, "add the argument lag"),
        ({"target": "d", "true_value": 0}, "the DGP gives the true d"),
    ],
)
def test_a_target_that_is_probably_a_mistake_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        plugin.estimator(**options)(lambda x: 0)


@pytest.mark.parametrize(
    ("name", "options", "is_tested", "is_pointed_out"),
    [
        ("vs", {}, True, True),
        ("vs", {}, False, False),
        ("vs_statistic", {}, False, True),
        ("kpss", {}, False, True),
        ("vs_statistic", {"target": "d"}, True, False),
    ],
)
def test_an_estimator_that_may_be_a_statistic_is_pointed_out(
    tmp_path, name, options, is_tested, is_pointed_out
):
    def function(x):
        return x.var()

    function.__name__ = name
    plugin.estimator(**options)(function)
    test = {"bootstrap": "iid", "inference": "bootstrap_test"} if is_tested else {}
    assert ("@plugin.statistic" in warnings_of(tmp_path, estimator=name, **test)) is is_pointed_out


def test_a_draw_is_the_built_ins_own_and_is_built_once(monkeypatch):
    process = build(plugin.Dgp, {"kind": "arfima", "d": 0.3, "ar": (0.5, 0.2)}, N)
    expected = process.draw(N, 3, np.random.default_rng(1))
    builds = []
    monkeypatch.setattr(built_ins, "build", lambda *given: builds.append(given) or build(*given))
    built_ins._built.cache_clear()
    for d, ar in [(0.3, [0.5, 0.2]), (np.float64(0.3), np.array([0.5, 0.2]))]:
        found = plugin.draw("arfima", N, np.random.default_rng(1), count=3, d=d, ar=ar)
        assert np.array_equal(found, expected)
    assert len(builds) == 1


def test_a_bad_draw_names_its_fault():
    with pytest.raises(InputError, match="arfima has no setting 'H'"):
        plugin.draw("arfima", N, np.random.default_rng(1), H=0.7)
    with pytest.raises(InputError, match="the generator that you were given"):
        plugin.draw("arfima", N, 1)


def test_a_dgp_that_draws_from_a_built_in_follows_the_seed():
    plugin.dgp(d=lambda H: H - 0.5)(fractional)
    first, again, other = (longboot.simulate(fractional, N, seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_a_dgp_can_draw_from_the_built_in_whose_name_it_takes():
    expected = plugin.draw("fgn", N, np.random.default_rng(1))

    @plugin.dgp(d=0)
    def fgn(n, rng):
        return 2 * plugin.draw("fgn", n, rng)

    assert np.array_equal(fgn(N, np.random.default_rng(1)), 2 * expected)
