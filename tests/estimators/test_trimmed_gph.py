"""The settings `trim` and `degree` of `gph`."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from longboot.components.build import SettingsError, build
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.sample import Observed
from longboot.series.reading import read_series

NILE = read_series("nile.csv").values


def gph(n, **options):
    return build(Estimator, {"kind": "gph", **options}, n)


def plain_regression(x, m, trim=0, degree=0):
    """The estimate, its two standard errors, and the residual degrees of freedom."""
    j = np.arange(trim + 1, m + 1)
    w, y = 2 * np.pi * j / x.size, np.log(np.abs(np.fft.fft(x)[j]) ** 2)
    first = -2 * np.log(w if degree else 2 * np.sin(w / 2))
    design = np.column_stack([first, *(w ** (2 * k) for k in range(degree + 1))])
    inverse, freedom = np.linalg.pinv(design), j.size - degree - 2
    residuals, spread = y - design @ inverse @ y, np.linalg.norm(inverse[0])
    scale = np.linalg.norm(residuals) / max(freedom, 1) ** 0.5
    return inverse[0] @ y, spread * np.pi / 6**0.5, spread * scale, freedom


def plain_adaptive(x, m):
    """The estimate and its standard error, and whether the frequencies ran out."""
    fits = [plain_regression(x, m, int(x.size**0.55))[:2]]
    while len(fits) < 10:
        d = fits[-1][0]
        trim = int(x.size ** min((1 - 2 * d) / (2 - 2 * d) + 0.05, 1))
        if trim + 1 >= m:
            return *fits[0], True
        fits.append(plain_regression(x, m, trim)[:2])
        if abs(fits[-1][0] - d) < 0.01:
            break
    return *fits[-1], False


@pytest.mark.parametrize(("trim", "degree"), [(0, 0), (35, 0), (0, 1), (0, 2), (5, 4)])
def test_a_fixed_design_is_the_plain_regression(trim, degree):
    sample, options = Observed(NILE), {"m": 180, "trim": trim, "degree": degree}
    usual, regression = gph(NILE.size, **options), gph(NILE.size, se="regression", **options)
    found = [usual(sample), usual.standard_error(sample), regression.standard_error(sample)]
    found.append(regression.degrees_of_freedom(sample))
    assert_allclose(np.ravel(found), plain_regression(NILE, 180, trim, degree), rtol=1e-9)


@pytest.mark.parametrize(("degree", "inflation"), [(1, 2.25), (2, 3.52), (3, 4.79)])
def test_the_variance_tends_to_that_of_andrews_and_guggenberger(degree, inflation):
    n, m = 400_000, 200_000
    error = gph(n, m=m, degree=degree).error_on_white_noise(n)
    assert error**2 * 24 * m / np.pi**2 == pytest.approx(inflation, abs=0.02)


@pytest.mark.parametrize("d", [-0.2, 0.3, 0.9])
def test_the_adaptive_trim_follows_the_plain_iteration(d):
    n, m = 300, 95
    series = build(Dgp, {"kind": "level_shifts", "d": d}, n).draw(n, 60, np.random.default_rng(1))
    estimator, sample = gph(n, m=m, trim="adaptive"), Observed(series)
    *expected, ran_out = np.transpose([plain_adaptive(x, m) for x in series])
    assert_allclose([estimator(sample), estimator.standard_error(sample)], expected, rtol=1e-7)
    warned = ["ran out" in " ".join(estimator.warnings_about(Observed(x))) for x in series]
    assert warned == list(ran_out)


def test_a_small_adaptive_trim_is_diagnosed():
    (warning,) = gph(NILE.size, m=180, trim="adaptive").warnings_about(Observed(NILE))
    assert "left out only 5 frequencies" in warning


def test_a_constant_series_has_no_adaptive_estimate():
    assert np.isnan(gph(200, m=69, trim="adaptive")(Observed(np.ones(200)))).all()


def test_without_them_gph_keeps_its_id_and_its_columns():
    assert gph(100).fingerprint == "gph(m=10)@gph.1"
    assert list(gph(100).labels("e")) == ["e", "e_m", "e_se"]


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ({"trim": "adaptive"}, r"at least 46, such as n\^0.8"),
        ({"m": 10, "trim": 9}, "at least 11"),
        ({"m": 3, "degree": 2}, "at least 4"),
        ({"m": 6, "trim": 3, "degree": 1, "se": "regression"}, "at least 7"),
        ({"m": 200, "trim": "adaptive", "degree": 1}, "fix the trim"),
        ({"m": 200, "trim": "adaptive", "se": "regression"}, "fix the trim"),
    ],
)
def test_a_regression_that_cannot_be_fitted_is_refused(options, fix):
    with pytest.raises(SettingsError, match=fix):
        gph(1000, **options)
