"""The fast double bootstrap and the iterated bias correction."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.bootstraps import Bootstrap, Resampler
from longboot.components.build import build
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.inference import Evidence, Inference
from longboot.inference.base import Level
from longboot.method import Method
from longboot.numerics.draws import generator
from longboot.numerics.models import ArfimaModel
from longboot.numerics.stationary import gaussian_series
from longboot.sample import Observed
from longboot.study.evaluation import Evaluator
from longboot.study.gate import Request, admit
from longboot.study.nesting import deeper_streams

N, B = 100, 29
X = gaussian_series(ArfimaModel(d=0.1), N, 1, generator(0))[0]
SIEVE = {"kind": "sieve", "prefilter": "gph"}


class Variance(Estimator):
    """With divisor n, its mean is (1 - 1/n) times the truth, at every level of iid resampling."""

    target = "variance"

    def estimate(self, sample):
        return sample.values.var(axis=1)


class Fragile(Bootstrap):
    """It cannot be fitted to its own resamples."""

    def fit(self, series):
        if not np.array_equal(series.values[0], X):
            raise ValueError("no fit")
        return Shuffler()


class Shuffler(Resampler):
    def draw(self, count, rng):
        return Observed(rng.choice(X, (count, N)))


Variance.kind, Fragile.kind = "variance", "fragile"  # Set late, they stay out of the registry.


def method_of(estimator, bootstrap, inference, n=N, resamples=B):
    slot = "statistics" if estimator == "kpss" else "estimators"
    parts = {"estimators": [], slot: [estimator]}
    return admit([Request(**parts, bootstraps=[bootstrap], inferences=[inference])], n, resamples)[
        -1
    ]


def records_of(methods, series=X):
    sample = Observed(series)
    streams = [generator(row) for row in range(sample.count)]
    return Evaluator().with_resamples(methods, sample, streams)


def plain_levels(method, depth):
    """For each level, the estimate on each resample and the value that it is measured from."""
    estimator, bootstrap = method.estimator, method.bootstrap

    def origin(resampler, x):
        value = estimator.reference(resampler.model, N)
        return estimator(Observed(x))[0] if np.isnan(value) else value

    resampler = bootstrap.fit(Observed(X))
    series = resampler.draw(B, generator(0)).values
    levels = [(estimator(Observed(series)), np.full(B, origin(resampler, X)))]
    for rng in deeper_streams(generator(0), depth - 1):
        fits = [bootstrap.fit(Observed(x)) for x in series]
        origins = np.array([origin(fit, x) for fit, x in zip(fits, series, strict=True)])
        series = np.vstack([fit.draw(1, rng).values for fit in fits])
        levels.append((estimator(Observed(series)), origins))
    return levels


def plain_p_value(observed, first, second):
    beyond = sum(draw >= observed for draw in first)
    return 1 if beyond == B else np.mean(first > sorted(second)[B - beyond - 1])


@pytest.mark.parametrize("h0", [-0.1, 0.1, 0.3, 5])
def test_the_double_bootstrap_of_an_estimator_is_the_plain_one(h0):
    forms = [{}, {"alternative": "greater"}, {"alternative": "less"}, {"tails": "equal"}]
    methods = [method_of("gph", SIEVE, {"kind": "double_bootstrap", "h0": h0} | f) for f in forms]
    first, second = (values - origins for values, origins in plain_levels(methods[0], 2))
    observed = methods[0].estimator(Observed(X))[0] - h0
    above, below = plain_p_value(observed, first, second), plain_p_value(-observed, -first, -second)
    symmetric = plain_p_value(abs(observed), abs(first), abs(second))
    records = records_of(methods)
    found = [records[method].record["p_value"][0] for method in methods]
    assert_allclose(found, [symmetric, above, below, min(2 * above, 2 * below, 1)])


def test_the_double_bootstrap_of_a_statistic_recentres_nothing():
    method = method_of("kpss", SIEVE, "double_bootstrap")
    assert method.bootstrap.d_imposed_by_null() == 0
    (first, _), (second, _) = plain_levels(method, 2)
    expected = plain_p_value(method.estimator(Observed(X))[0], first, second)
    assert records_of([method])[method].record["p_value"][0] == pytest.approx(expected)


def test_it_mends_the_size_of_a_test_whose_draws_shrink_at_each_level():
    count, resamples, rng = 2000, 399, generator(0)
    estimator, sample = build(Estimator, "mean", 4), Observed(rng.normal(0, 2, (count, 4)))
    first, second = (rng.normal(0, 0.85**level, (count, resamples)) for level in (1, 2))
    evidence = Evidence(estimator, sample, first, np.zeros(count), (), [Level(second, 0 * second)])
    single, double = (
        build(Inference, kind, 4).infer(evidence)["rejection"].mean()
        for kind in ("bootstrap_test", "double_bootstrap")
    )
    mcse = np.sqrt(0.05 * 0.95 / count)
    assert abs(double - 0.05) < 3 * mcse < single - 0.05


@pytest.mark.parametrize(
    ("estimator", "bootstrap", "scale"), [("gph", SIEVE, np.positive), ("acf", "sieve", np.arctanh)]
)
def test_iterated_corrections_are_the_plain_ones(estimator, bootstrap, scale):
    specs = [{"kind": "bias_correction", "iterations": k} for k in (None, 1, 2, 3)]
    methods = [method_of(estimator, bootstrap, spec) for spec in specs]
    one, two, three = (np.mean(scale(v) - scale(o)) for v, o in plain_levels(methods[0], 3))
    biases = np.array([one, one, 2 * one - two, 3 * one - 3 * two + three])
    records = records_of(methods)
    found = [scale(records[method].record["estimate"][0]) for method in methods]
    assert_allclose(found, scale(methods[0].estimator(Observed(X))) - biases, atol=1e-4)


def test_each_iteration_removes_a_further_order_of_a_known_bias():
    """On average, k iterations multiply the plug-in variance by 1 + 1/n + ... + 1/n^k."""
    n, series = 4, np.tile([-1.0, -0.5, 0.5, 1.0], (20, 1))

    class Redraw(Bootstrap, Resampler):
        pool: tuple = ()

        def fit(self, series):
            return self.replace(pool=tuple(series.values[0]))

        def draw(self, count, rng):
            return Observed(np.take(self.pool, rng.integers(n, size=(count, n))))

    Redraw.kind = "redraw"
    inferences = [build(Inference, {"kind": "bias_correction", "iterations": k}, n) for k in (1, 2)]
    methods = [Method(Variance(), inference, Redraw(), 300) for inference in inferences]
    records = records_of(methods, series)
    for method, factor in zip(methods, [1 + 1 / n, 1 + 1 / n + 1 / n**2], strict=True):
        ratios = records[method].record["estimate"] / series.var()
        assert abs(ratios.mean() - factor) < 3 * ratios.std(ddof=1) / np.sqrt(20) < 1 / n**2


@pytest.mark.parametrize("bootstrap", [SIEVE, "local_periodogram"])
def test_no_method_changes_when_others_are_added(bootstrap):
    inferences = ["basic", "double_bootstrap", {"kind": "bias_correction", "iterations": 3}]
    methods = [method_of("gph", bootstrap, inference) for inference in inferences]
    methods += [method_of("local_whittle", bootstrap, inferences[2])]
    together = records_of(methods)
    for method in methods:
        alone = records_of([method])[method]
        assert not alone.errors
        np.testing.assert_equal(together[method].record, alone.record)


def test_a_failure_below_the_first_level_fails_only_the_methods_that_go_there():
    single, double = (
        method_of("gph", Fragile(), kind) for kind in ("bootstrap_test", "double_bootstrap")
    )
    records = records_of([single, double])
    assert not records[single].errors
    assert "no fit" in records[double].errors[0]


@pytest.mark.parametrize("iterations", [0, 5, 1.5, True])
def test_a_bad_number_of_iterations_is_refused(iterations):
    with pytest.raises(InputError, match="iterations: "):
        method_of("gph", SIEVE, {"kind": "bias_correction", "iterations": iterations})
