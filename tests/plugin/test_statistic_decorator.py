import numpy as np
import pytest
from scipy import special, stats

from longboot import plugin
from longboot.components.base import REGISTRY
from longboot.components.build import build
from longboot.errors import InputError
from tests import helpers

N = 50
NOISE = plugin.Observed(np.random.default_rng(1).standard_normal((200, N)))


def t_ratio(x, centre=0.0):
    return (x.mean(axis=-1) - centre) / x.std(axis=-1, ddof=1) * np.sqrt(x.shape[-1])


def made(spec="t_ratio", **options):
    plugin.statistic(**options)(t_ratio)
    return build(plugin.Statistic, spec, N)


def test_a_bare_statistic_assumes_no_null_and_no_law():
    assert plugin.statistic(t_ratio) is t_ratio
    statistic = build(plugin.Statistic, "t_ratio", N)
    assert statistic.null_holds(plugin.Model(d=0, has_shifts=False), N) is None
    assert not statistic.has_p_value()
    assert statistic.tabled_levels() == ()


@pytest.mark.parametrize("batched", [False, True])
def test_values_and_p_values_are_those_of_scipy(batched):
    statistic = made(
        {"kind": "t_ratio", "centre": 0.1},
        p_value=lambda t, n: stats.t.sf(t, n - 1),
        batched=batched,
    )
    expected = stats.ttest_1samp(NOISE.values, 0.1, axis=1, alternative="greater")
    assert statistic(NOISE) == pytest.approx(expected.statistic)
    assert statistic.p_value(NOISE) == pytest.approx(expected.pvalue)


@pytest.mark.parametrize("law", [stats.norm.cdf, special.ndtr])
def test_a_library_function_serves_as_the_p_value(law):
    statistic = made(p_value=law, tail="lower")
    assert statistic.p_value(NOISE) == pytest.approx(special.ndtr(t_ratio(NOISE.values)))


def test_a_p_value_above_one_is_refused():
    with pytest.raises(InputError, match="make it return a probability"):
        made(p_value=lambda t: 2 * stats.norm.sf(t)).p_value(NOISE)


@pytest.mark.parametrize(
    ("tail", "alternative", "critical"),
    [
        ("upper", "greater", stats.t.ppf(0.9, N - 1)),
        ("lower", "less", stats.t.ppf(0.1, N - 1)),
        ("both", "two-sided", stats.t.interval(0.9, N - 1)),
    ],
)
def test_critical_values_reject_in_the_stated_tail(tail, alternative, critical):
    rejects = made(tail=tail, critical_values={0.1: critical}).rejects(NOISE, 0.1)
    p_values = stats.ttest_1samp(NOISE.values, 0, axis=1, alternative=alternative).pvalue
    assert np.array_equal(rejects, p_values < 0.1)


@pytest.mark.parametrize(
    ("null", "holds"),
    [
        ("short_memory", False),
        ("constant_mean", True),
        (plugin.Null("d is 0.3", d=0.3), True),
        (lambda truth, centre: truth.mean == centre, False),
        (lambda truth, n: truth.average_level(n) == 1, True),
    ],
)
def test_the_null_is_a_name_an_object_or_a_function(null, holds):
    truth = plugin.Model(d=0.3, mean=1, has_shifts=False)
    assert made(null=null).null_holds(truth, N) is holds


@pytest.mark.parametrize(
    ("null", "message"),
    [
        (lambda truth: truth.ar == (), "fails: AttributeError"),
        (lambda truth: truth.d, "True, False"),
    ],
)
def test_a_null_function_that_gives_no_answer_is_refused(null, message):
    with pytest.raises(InputError, match=message):
        made(null=null).null_holds(plugin.Model(d=0.3), N)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"null": "short"}, "unknown null hypothesis 'short'"),
        ({"tail": "right"}, "cannot have the tail 'right'"),
        ({"p_value": 0.05}, "give a function"),
        ({"p_value": lambda t, size: 0}, "cannot ask for 'size'"),
        ({"critical_values": 1.64}, "a value for each level"),
        ({"critical_values": {0.95: 1.64}}, "give significance levels"),
        ({"critical_values": {0.05: (-2, 2)}}, "give one number"),
        ({"critical_values": {0.05: 1.96}, "tail": "both"}, "give a pair"),
        ({"critical_values": {0.05: -1.64, 0.01: -2.33}}, "correct the tail"),
        ({"critical_values": {0.05: 1.64}, "p_value": stats.norm.sf}, "only one of them"),
    ],
)
def test_options_that_would_mislead_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        made(**options)


def test_the_revision_follows_a_p_values_code_and_not_its_address():
    def revision(p_value):
        made(p_value=p_value)
        return REGISTRY["statistic"]["t_ratio"].revision

    first, again = [lambda t: stats.norm.sf(t) for _ in range(2)]
    assert revision(first) == revision(again)
    assert revision(first) != revision(lambda t: stats.norm.cdf(t))


def test_a_statistic_in_a_file_has_its_exact_size(tmp_path):
    (tmp_path / "mine.py").write_text(
        "from scipy import stats\n"
        "from longboot import plugin\n"
        "@plugin.statistic(null='short_memory', p_value=lambda t, n: stats.t.sf(t, n - 1))\n"
        "def student(x):\n"
        "    return x.mean() / x.std(ddof=1) * x.size**0.5\n"
    )
    out = helpers.run(
        tmp_path,
        plugins=["mine.py"],
        replications=2000,
        dgp="arfima",
        estimator=None,
        statistic="student",
        bootstrap=None,
        inference="asymptotic_test",
    )
    (row,) = helpers.rows(out, metric="rejection")
    assert abs(float(row["value"]) - 0.05) < 3 * np.sqrt(0.05 * 0.95 / 2000)
    assert not helpers.rows(out, metric="bias")


def test_a_bare_v_over_s_has_its_size_under_the_bootstrap(tmp_path):
    @plugin.statistic(batched=True)
    def v_over_s(x):
        return (x - x.mean(axis=1, keepdims=True)).cumsum(axis=1).var(axis=1) / x.var(axis=1)

    count = 1000
    out = helpers.run(
        tmp_path,
        replications=count,
        resamples=99,
        dgp="arfima",
        estimator=None,
        statistic="v_over_s",
        bootstrap="iid",
        inference="bootstrap_test",
    )
    (row,) = helpers.rows(out, metric="rejection")
    assert abs(float(row["value"]) - 0.05) < 3 * np.sqrt(0.05 * 0.95 / count)
