"""Tests of statistics draw under the null, and honour or refuse each setting."""

import numpy as np
import pytest
from scipy import stats

from longboot import plugin
from longboot.components.base import REGISTRY
from longboot.errors import InputError
from longboot.inference import Evidence
from longboot.sample import Observed
from longboot.statistics import Null
from longboot.study.gate import Request, admit
from longboot.study.validity import estimated_memory_warnings, setting_warnings, study_warnings
from tests import helpers

PREFILTERED = {"kind": "sieve", "prefilter": "local_whittle"}


def partial_sums(x):
    return np.cumsum(x - x.mean(axis=1, keepdims=True), axis=1) / x.std(axis=1, keepdims=True)


@pytest.fixture(autouse=True)
def statistics(monkeypatch):
    for slot in ("statistic", "bootstrap"):
        monkeypatch.setitem(REGISTRY, slot, dict(REGISTRY.get(slot, {})))

    @plugin.statistic(null="short_memory", batched=True, critical_values={0.05: 0.463, 0.1: 0.347})
    def squares(x):
        return (partial_sums(x) ** 2).mean(axis=1) / x.shape[1]

    @plugin.statistic(null="short_memory", batched=True, tail="both", p_value=stats.chi2(1).sf)
    def span(x):
        return np.ptp(partial_sums(x), axis=1) / np.sqrt(x.shape[1])

    @plugin.statistic(null="constant_mean", batched=True)
    def cusum(x):
        return np.abs(partial_sums(x)).max(axis=1)

    @plugin.statistic(null=Null("a unit root", d=1.0), batched=True, tail="lower")
    def wandering(x):
        return x.var(axis=1) / np.diff(x).var(axis=1)

    @plugin.statistic(batched=True)
    def unexplained(x):
        return x[:, 0]

    @plugin.bootstrap
    def shuffle(x, rng):
        return rng.permutation(x)


def method(statistic, bootstrap="iid", inference="bootstrap_test", resamples=99):
    request = Request([], [bootstrap] if bootstrap else [], [inference], [statistic])
    return admit([request], 200, resamples)[-1]


@pytest.mark.parametrize("bootstrap", [PREFILTERED | {"order": "n^0.3"}, {"kind": "parametric"}])
@pytest.mark.parametrize(("statistic", "d"), [("squares", 0), ("wandering", 1)])
def test_a_bootstrap_is_given_the_d_of_the_null(statistic, d, bootstrap):
    given, written = method(statistic, bootstrap), method(statistic, bootstrap | {"null_d": d})
    assert (given.id, given.labels()) == (written.id, written.labels())
    assert given.labels()["bootstrap_null_d"] == str(d)
    assert given.labels().get("bootstrap_order") == bootstrap.get("order")
    walk = np.random.default_rng(1).standard_normal((1, 200)).cumsum(axis=1)
    assert given.bootstrap.fit(Observed(walk)).model.d == d


def test_a_null_that_leaves_d_free_keeps_the_estimated_d():
    assert method("cusum", PREFILTERED).bootstrap.d_imposed_by_null() is None


@pytest.mark.parametrize(
    ("statistic", "bootstrap", "fix"),
    [
        ("squares", PREFILTERED | {"null_d": 0.3}, "has d = 0, and null_d is 0.3; remove null_d"),
        ("cusum", PREFILTERED | {"null_d": 0}, "leaves d free, and null_d is 0; remove null_d"),
        ("cusum", {"kind": "sieve", "centre": "trend"}, "set centre: mean"),
        ("squares", {"kind": "parametric", "centre": "trend"}, "set centre: mean"),
        ("wandering", "sieve", "add a prefilter"),
        ("wandering", {"kind": "parametric", "pilot": "exact_ml"}, "cannot fit d = 1"),
    ],
)
def test_a_bootstrap_that_cannot_give_the_null_is_refused(statistic, bootstrap, fix):
    with pytest.raises(InputError, match=f"cannot draw under the null of {statistic}.*{fix}"):
        method(statistic, bootstrap)


@pytest.mark.parametrize(
    ("statistic", "kind", "settings", "fix"),
    [
        ("squares", "bootstrap_test", {"h0": 0.3}, "remove h0"),
        ("squares", "asymptotic_test", {"h0": 0.3}, "remove h0"),
        ("squares", "bootstrap_test", {"alternative": "less"}, "upper tail alone"),
        ("squares", "asymptotic_test", {"alternative": "two_sided"}, "upper tail alone"),
        ("squares", "bootstrap_test", {"tails": "equal"}, "remove tails"),
        ("span", "bootstrap_test", {"tails": "symmetric"}, "remove tails"),
        ("span", "asymptotic_test", {"alternative": "greater"}, "is two-sided"),
        ("squares", "asymptotic_test", {"alpha": 0.01}, "only at alpha = 0.05, 0.1;"),
        ("cusum", "asymptotic_test", {}, "neither a p-value nor critical values"),
    ],
)
def test_a_setting_that_cannot_be_honoured_is_refused(statistic, kind, settings, fix):
    with pytest.raises(InputError, match=fix):
        method(statistic, "iid" if kind == "bootstrap_test" else None, {"kind": kind, **settings})


@pytest.mark.parametrize(
    ("statistic", "settings", "p_value"),
    [
        ("squares", {}, 0.2),
        ("squares", {"alternative": "greater"}, 0.2),
        ("wandering", {}, 0.9),
        ("span", {}, 0.4),
        ("span", {"tails": "equal"}, 0.4),
        ("span", {"alternative": "greater"}, 0.2),
        ("span", {"alternative": "less"}, 0.9),
    ],
)
def test_the_p_value_counts_resamples_without_recentring(statistic, settings, p_value):
    """Of ten resamples, eight lie below the statistic, one ties with it and one lies above."""
    test = method(statistic, PREFILTERED, {"kind": "bootstrap_test", **settings})
    sample = Observed(np.random.default_rng(1).standard_normal((1, 200)))
    draws = test.estimator(sample) * np.array([[*[0.5] * 8, 1 - 1e-7, 2]])
    record = test.inference.infer(Evidence(test.estimator, sample, draws, np.array([7.0])))
    assert record["p_value"] == pytest.approx([p_value])


def test_labels_hold_only_the_settings_that_apply():
    def keys(*arguments):
        return {key for key in method(*arguments).labels() if key.startswith("inference_")}

    assert keys("squares") == keys("span") == {"inference_alpha"}
    one_sided = {"kind": "bootstrap_test", "alternative": "less"}
    assert keys("span", "iid", one_sided) == {"inference_alpha", "inference_alternative"}


def test_critical_values_alone_give_no_p_value():
    assert not method("squares", None, "asymptotic_test").gives_p_values
    assert method("span", None, "asymptotic_test").gives_p_values
    assert method("squares").gives_p_values


def test_size_is_alpha_and_a_prefilter_leaves_power(tmp_path):
    """With the estimated d put back, the resamples would share the memory, and power be 0.1."""
    folder = helpers.run(
        tmp_path,
        """
        n: 200
        replications: 600
        resamples: 39
        dgp: {kind: arfima, d: [0, 0.45]}
        statistic: [squares, span]
        bootstrap: [iid, {kind: iid, prefilter: true_d}]
        inference: [bootstrap_test, warp_test]
        """,
    )
    sizes = helpers.rows(folder, metric="rejection", null_holds="true")
    powers = helpers.rows(folder, metric="rejection", null_holds="false")
    assert len(sizes) == len(powers) == 8
    assert all(abs(float(row["value"]) - 0.05) < 3 * float(row["mcse"]) for row in sizes)
    assert all(float(row["value"]) > 0.8 for row in powers)


def test_only_designs_where_the_null_holds_draw_a_warning_of_validity():
    def warnings(statistic, dgp):
        keys = {"statistic": statistic, "bootstrap": "iid", "inference": "bootstrap_test"}
        return study_warnings(helpers.study(estimator=None, resamples=99, dgp=dgp, **keys))

    long_memory = {"kind": "arfima", "d": [0, 0.3]}
    assert warnings("squares", long_memory) == []
    assert warnings("cusum", {"kind": "mean_break", "d": 0.3, "size": 1}) == []
    (warning,) = warnings("cusum", long_memory)
    assert "valid only for d = 0, but is used at d = 0.3" in warning
    assert estimated_memory_warnings([method("squares")], 200, 0.4, may_be_zero=False) == []
    assert estimated_memory_warnings([method("cusum")], 200, 0.4, may_be_zero=False)


def test_resamples_that_may_break_the_null_draw_a_warning():
    assert setting_warnings([method("squares"), method("cusum", PREFILTERED)], 200) == []
    assert "does not say" in setting_warnings([method("squares", "shuffle")], 200)[0]
    assert "states no null" in setting_warnings([method("unexplained")], 200)[0]


def test_two_tails_need_more_resamples_than_one():
    assert setting_warnings([method("squares", resamples=19)], 200) == []
    assert setting_warnings([method("span", resamples=19)], 200)


def test_resamples_that_keep_the_spectrum_of_shifts_are_refused_or_warned_of():
    with pytest.raises(InputError, match="qu would seldom reject; leave k out"):
        method("qu", {"kind": "local_periodogram", "k": 5})
    for bootstrap in ("sieve", "spectral_density", "parametric"):
        assert "almost no power" in setting_warnings([method("qu", bootstrap)], 200)[0]
    sound = [method("qu", PREFILTERED), method("qu", "local_periodogram")]
    assert setting_warnings([*sound, method("mean_change", "sieve")], 200) == []


def test_independent_draws_are_warned_of_where_the_null_has_short_memory():
    keys = {"statistic": "kpss", "bootstrap": ["iid", "sieve"], "inference": "bootstrap_test"}
    dgp = {"kind": "arfima", "d": 0, "ar": 0.6}
    (warning,) = study_warnings(helpers.study(estimator=None, resamples=99, dgp=dgp, **keys))
    assert warning.startswith("iid in a test of a series with AR or MA terms")
    assert warning.endswith("use sieve:prefilter=local_whittle")
