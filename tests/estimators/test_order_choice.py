import itertools
import math

import numpy as np
import pytest

from longboot.components.build import SettingsError, build
from longboot.detrending import residuals
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.sample import Observed, Replications

N = 150
BIC = {"kind": "whittle", "p": "bic", "q": "bic"}


def estimator(spec, n=N, **changes):
    return build(Estimator, spec | changes, n)


@pytest.fixture(scope="module")
def values():
    """Fractional noise, then the same with a strong AR part, then with a strong MA part."""
    rng, parts = np.random.default_rng(1), [{}, {"ar": -0.8}, {"ma": 0.9}]
    return np.vstack(
        [build(Dgp, {"kind": "arfima", "d": 0.2, **part}, N).draw(N, 1, rng) for part in parts]
    )


@pytest.mark.parametrize("kind", ["whittle", "haslett_raftery", "exact_ml"])
def test_each_series_gets_the_model_with_the_least_bic(kind, values):
    sample, chooser = Observed(values), estimator(BIC, kind=kind)
    fixed = [
        estimator({"kind": kind, "p": p, "q": q}) for p, q in itertools.product(range(3), repeat=2)
    ]
    best = np.argmin(
        [each.fit(sample).deviance + (each.p + each.q) * math.log(N) for each in fixed], axis=0
    )
    assert len(set(best)) > 1
    for row, choice in enumerate(best):
        model, expected = chooser.fit(sample).model(row), fixed[choice].fit(sample).model(row)
        assert (model.d, model.ar, model.ma) == (expected.d, expected.ar, expected.ma)
        assert model.sigma == pytest.approx(expected.sigma)
        assert chooser(sample)[row] == model.d
        assert chooser.standard_error(sample)[row] == fixed[choice].standard_error(sample)[row]
        assert chooser.frozen(sample.take(slice(row, row + 1))) == fixed[choice]


def test_a_given_order_and_the_limit_are_kept(values):
    fit = estimator(BIC, p=1, max_order=1).fit(Observed(values))
    assert fit.ma.shape == (3, 1) and fit.ar.shape == (3, 1) and fit.ar.all()
    with pytest.raises(SettingsError, match="set p or q to bic"):
        estimator(BIC, p=1, q=0, max_order=3)


def test_a_short_series_tries_only_what_fits_and_a_constant_one_fails_alone(values):
    sample = Replications(np.vstack([values[0, :6], np.ones(6)]))
    fit = estimator(BIC, 6).fit(sample)
    assert fit.model(0).ar == fit.model(0).ma == ()
    assert np.isfinite(fit.d[0]) and np.isnan(fit.d[1])


@pytest.mark.parametrize(
    "spec",
    [
        {"kind": "mean"},
        {"kind": "trend", "adjustment": {"kind": "feasible", "draws": 4}},
        {"kind": "trend", "adjustment": "none", "interval": "gls"},
    ],
)
def test_a_mean_or_a_trend_is_that_of_the_chosen_orders(spec, values):
    sample, chooser = Observed(values), estimator(spec, memory=BIC)
    for row, series in enumerate(map(Observed, values)):
        memory = estimator(BIC).frozen(series if spec["kind"] == "mean" else residuals(series))
        fixed = estimator(spec, memory=memory)
        assert chooser.frozen(series).memory == memory
        assert chooser(sample)[row] == pytest.approx(fixed(series)[0])
        assert chooser.standard_error(sample)[row] == pytest.approx(fixed.standard_error(series)[0])
        if (degrees := chooser.degrees_of_freedom(sample)) is not None:
            assert degrees[row] == pytest.approx(fixed.degrees_of_freedom(series)[0])


@pytest.mark.parametrize(
    ("part", "orders"), [({}, (0, 0)), ({"ar": -0.8}, (1, 0)), ({"ma": 0.9}, (0, 1))]
)
def test_a_long_series_nearly_always_gets_its_true_orders(part, orders):
    """About 1 series in 50 should miss.

    Each of two spare coefficients enters with chance P(chi^2_1 > log n).
    """
    n, count, miss = 1000, 30, 0.02
    x = build(Dgp, {"kind": "arfima", "d": 0.2, **part}, n).draw(n, count, np.random.default_rng(1))
    fit = estimator(BIC, n).fit(Observed(x))
    misses = sum((len(model.ar), len(model.ma)) != orders for model in map(fit.model, range(count)))
    assert misses < count * miss + 4 * math.sqrt(count * miss * (1 - miss))
