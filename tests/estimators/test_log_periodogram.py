"""The estimators `gph` and `smoothed_periodogram`."""

import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from longboot.bootstraps import Bootstrap
from longboot.components.build import SettingsError, build
from longboot.estimators import Estimator
from longboot.files import read_csv
from longboot.sample import Observed
from tests import reference

KINDS = ["gph", "smoothed_periodogram"]
FRACDIFF = read_csv(Path(__file__).with_name("r_log_periodogram.csv"))


def estimator(kind, n, **options):
    return build(Estimator, {"kind": kind, **options}, n)


def noise(*shape):
    return np.random.default_rng(1).standard_normal(shape)


def plain_smoothed(x, m, truncation):
    n, frequencies = x.size, 2 * np.pi * np.arange(1, m + 1) / x.size
    spectrum = np.full(m, x @ x / n)
    for k in range(1, truncation):
        u = k / truncation
        window = 1 - 6 * u**2 + 6 * u**3 if u <= 0.5 else 2 * (1 - u) ** 3
        spectrum += 2 * window * (x[k:] @ x[:-k] / n) * np.cos(k * frequencies)
    return -np.polyfit(np.log(4 * np.sin(frequencies / 2) ** 2), np.log(spectrum), 1)[0]


@pytest.mark.parametrize("peer", FRACDIFF, ids=lambda peer: "{n}-{exponent}-{beta}".format(**peer))
def test_estimates_and_standard_errors_match_fracdiff(peer):
    n, m = int(peer["n"]), f"n^{peer['exponent']}"
    shocks = np.arange(1, n + 1) ** 3 % 10007 / 10007
    sample = Observed(np.convolve(shocks, 0.6 ** np.arange(100))[:n])
    gph, regression = estimator("gph", n, m=m), estimator("gph", n, m=m, se="regression")
    smoothed = estimator(
        "smoothed_periodogram", n, m=m, truncation=f"n^{peer['beta']}", se="independent"
    )
    ours = {  # fracdiff divides the squared residuals by m - 1, and writes 151/280 as 0.539285
        "gph.d": gph(sample),
        "gph.sd.as": gph.standard_error(sample),
        "gph.sd.reg": regression.standard_error(sample) * np.sqrt((gph.m - 2) / (gph.m - 1)),
        "sperio.d": smoothed(sample),
        "sperio.sd.as": smoothed.standard_error(sample) * np.sqrt(0.539285 * 280 / 151),
    }
    assert {name: value[0] for name, value in ours.items()} == pytest.approx(
        {name: float(peer[name]) for name in ours}, abs=1e-9
    )


@settings(max_examples=30)
@given(st.integers(4, 120), st.booleans(), st.data())
def test_smoothing_matches_the_plain_version(n, demean, data):
    m, truncation = data.draw(st.integers(2, n // 2)), data.draw(st.integers(2, n))
    x = 0.5 + noise(n)
    smoothed = estimator("smoothed_periodogram", n, m=m, truncation=truncation, demean=demean)
    assert_allclose(
        smoothed(Observed(x)), plain_smoothed(x - demean * x.mean(), m, truncation), atol=1e-9
    )


@pytest.mark.parametrize(("n", "truncation"), [(600, 600), (701, 500)])
def test_smoothing_by_fft_matches_the_plain_version(n, truncation):
    x = noise(n).cumsum()
    smoothed = estimator("smoothed_periodogram", n, m=n // 2, truncation=truncation)
    assert_allclose(
        smoothed(Observed(x)), plain_smoothed(x - x.mean(), n // 2, truncation), atol=1e-9
    )


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("level", "scale"), [(1e8, 1), (0, 1e-100), (0, -1e100)])
def test_location_and_scale_do_not_matter(kind, level, scale):
    x, estimate = noise(3, 150), estimator(kind, 150)
    assert_allclose(estimate(Observed(level + scale * x)), estimate(Observed(x)), atol=1e-6)


@pytest.mark.parametrize("kind", KINDS)
def test_a_constant_series_has_no_estimate(kind):
    estimates = estimator(kind, 50)(Observed(np.array([np.full(50, 0.1), noise(50)])))
    assert np.isnan(estimates).tolist() == [True, False]


@pytest.mark.parametrize(
    "options", [{"kind": "gph"}, {"kind": "smoothed_periodogram", "truncation": 50}]
)
def test_the_default_standard_error_is_the_sd_under_white_noise(options):
    sample, estimate = Observed(noise(1000, 2000)), estimator(n=2000, **options)
    squares = (estimate(sample) - estimate(sample).mean()) ** 2
    assert abs(reference.z_score(squares, estimate.standard_error(sample)[0] ** 2)) < 3


@pytest.mark.parametrize("demean", [True, False])
def test_single_precision_resamples_give_the_double_precision_estimates(demean):
    resampler = build(Bootstrap, {"kind": "moving_block", "block": 41}, 300).fit(
        Observed(noise(300).cumsum())
    )
    resamples = resampler.draw(50, np.random.default_rng(2))
    smoothed = estimator("smoothed_periodogram", 300, truncation=54, demean=demean)
    assert_allclose(smoothed(resamples), smoothed(Observed(resamples.values)), atol=1e-4)


def test_only_gph_serves_a_frequency_domain_bootstrap():
    bootstrap = build(Bootstrap, {"kind": "local_periodogram", "k": 4}, 128)
    resamples = bootstrap.fit(Observed(noise(128))).draw(5, np.random.default_rng(2))
    regressor = np.log(4 * np.sin(np.pi * np.arange(1, 12) / 128) ** 2)
    slopes = np.polyfit(regressor, np.log(resamples.periodogram(11)).T, 1)[0]
    assert_allclose(estimator("gph", 128)(resamples), -slopes, atol=1e-6)
    assert [bootstrap.cannot_serve(estimator(kind, 128)) is None for kind in KINDS] == [True, False]


def test_a_million_observations_take_little_memory():
    sample, smoothed = (
        Observed(noise(10**6)),
        estimator("smoothed_periodogram", 10**6, truncation="n^0.9"),
    )
    tracemalloc.start()
    d, se = smoothed(sample)[0], smoothed.standard_error(sample)[0]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert abs(d) < 3 * se < 0.06
    assert peak < 12 * sample.values.nbytes


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ({"kind": "gph", "m": 2, "se": "regression"}, "use at least 3"),
        ({"kind": "smoothed_periodogram", "truncation": 101}, "use 2 to 100"),
        ({"kind": "smoothed_periodogram", "truncation": 0.9}, "write n^0.9"),
    ],
)
def test_bad_settings_are_refused_with_the_fix(options, fix):
    with pytest.raises(SettingsError) as refusal:
        estimator(n=100, **options)
    assert fix in refusal.value.faults[0].message
