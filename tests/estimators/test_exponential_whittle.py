"""Averaging and tapering in exponential_whittle. The tests of bias_aware measure its coverage."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from longboot.components.build import build
from longboot.dgps.arfima import Arfima
from longboot.errors import InputError
from longboot.estimators import Estimator
from longboot.numerics.draws import generator
from longboot.numerics.fexp import averaging_weights
from longboot.sample import Observed

RECOMMENDED = {"terms": "averaged", "taper": 0.02}


def fexp(n, **chosen):
    return build(Estimator, {"kind": "exponential_whittle"} | chosen, n)


def drawn(n, count, **process):
    return Observed(Arfima(**process).draw(n, count, generator(7)))


def test_the_average_has_the_documented_weights():
    sample, peak = drawn(100, 5, d=-0.2, ar=0.3), np.log(100) - 1.8
    fits = [fexp(100, terms=terms, difference_above=9)(sample) for terms in range(6)]
    expected = np.average(fits, axis=0, weights=3 - np.abs(np.arange(6) - peak))
    assert fexp(100, terms="averaged")(sample) == pytest.approx(expected, abs=1e-12)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(n=st.integers(20, 3000) | st.integers(20, 10**8))
def test_the_weights_sum_to_one_and_never_jump(n):
    weights, following = averaging_weights(n), averaging_weights(n + 1)
    assert sum(weights.values()) == pytest.approx(1)
    assert min(weights.values()) > 0 and len(weights) <= 6 and max(weights) < n // 4
    assert all(abs(weights.get(k, 0) - following.get(k, 0)) < 3 / n for k in range(15))


def test_a_very_long_series_takes_one_fit():
    assert averaging_weights(10**6) == {13: 1}


@pytest.mark.parametrize("d", [0.1, 1.3])
def test_the_taper_fades_the_series_or_its_differences(d):
    sample, differences = drawn(201, 3, d=d), int(d > 1)
    x = np.diff(sample.values, differences)
    size = x.shape[1]
    window = np.interp(np.arange(size) + 0.5, size * np.array([0, 0.05, 0.95, 1]), [0, 1, 1, 0])
    faded = Observed((x - (x @ window / window.sum())[:, None]) * window)
    expected = differences + fexp(size, terms=2, difference_above=9)(faded)
    assert fexp(201, terms=2, taper=0.05)(sample) == pytest.approx(expected, abs=1e-6)


def test_the_standard_error_allows_for_the_average_and_the_taper():
    n, count = 1000, 3000
    sample, estimator = drawn(n, count), fexp(n, terms="averaged", taper=0.1)
    # A single fit's spread exceeds its asymptotic standard error too, by about the same factor.
    single = fexp(n, terms=6)
    excess = single(sample).std() / single.standard_error(sample)[0]
    assert estimator(sample).std() == pytest.approx(
        excess * estimator.standard_error(sample)[0], rel=2 / np.sqrt(2 * count)
    )


def test_a_series_estimate_depends_on_neither_its_batch_nor_its_units():
    values = np.vstack([drawn(90, 3, d=d).values for d in (-0.4, 0.7, 1.4)])
    estimator = fexp(90, **RECOMMENDED)
    alone = [estimator(Observed(1e100 * (row + 50)))[0] for row in values]
    assert estimator(Observed(values)) == pytest.approx(alone, abs=1e-6)


def test_a_constant_series_has_no_estimate():
    assert np.isnan(fexp(64, **RECOMMENDED)(Observed(np.full(64, 0.1)))).all()


@pytest.mark.parametrize(
    ("n", "chosen", "message"),
    [
        (19, {"terms": "averaged"}, "use n of at least 20"),
        (64, {"terms": "average"}, "averaged"),
        (64, {"taper": 0.5}, "0.1"),
        (64, {"taper": "cosine"}, "expected a number"),
    ],
)
def test_bad_settings_are_refused(n, chosen, message):
    with pytest.raises(InputError, match=message):
        fexp(n, **chosen)


@pytest.mark.parametrize(
    ("chosen", "claim"),
    [
        (RECOMMENDED, "is valid for -0.5 < d < 1.5"),
        ({}, "without a taper of 0.02 is valid for -0.35 < d < 1.5"),
        ({"taper": 0.001}, "without a taper of 0.02 is valid for -0.35 < d < 1.5"),
        ({"difference_above": 0.3}, "with difference_above=0.3 is valid for 0.65 < d < 1.5"),
        ({"difference_above": 0.95}, "with difference_above=0.95 is valid for -0.35 < d < 1"),
    ],
)
def test_the_claim_follows_the_settings(chosen, claim):
    assert fexp(100, **chosen).validity_claim() == f"exponential_whittle {claim}"
