import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from longboot.bootstraps import Bootstrap
from longboot.components.build import build
from longboot.numerics.draws import generator
from longboot.sample import Observed

N, COUNT = 400, 4000
X = lfilter([1], [1, -0.5], np.repeat([1, 4], N // 2) * generator(0).standard_normal(N))
"""An AR(1) whose innovation variance rises 16-fold half way."""


def shocks(**spec):
    """Those of the resamples, and the series' own residuals."""
    resampler = build(Bootstrap, {"order": 1, **spec}, N).fit(Observed(X))
    polynomial = [1, -resampler.model.ar[0]]
    return [
        lfilter(polynomial, [1], x - X.mean())
        for x in (resampler.draw(COUNT, generator(1)).values, X)
    ]


@pytest.mark.parametrize(("multipliers", "kurtosis"), [("rademacher", 1), ("gaussian", 3)])
def test_each_date_keeps_its_own_residual(multipliers, kurtosis):
    drawn, residuals = shocks(kind="wild_sieve", multipliers=multipliers)
    w = drawn / residuals
    assert np.abs(w.mean(axis=0)).max() < 4.5 / np.sqrt(COUNT)
    assert_allclose(np.mean(w**2, axis=0), 1, atol=4.5 * np.sqrt((kurtosis - 1) / COUNT) + 1e-3)
    assert np.mean(w**4) == pytest.approx(kurtosis, abs=4 * np.sqrt(96 / w.size))
    assert abs(np.mean(w[:, 1:] * w[:, :-1])) < 4 / np.sqrt(w.size)


@pytest.mark.parametrize(("kind", "ratio"), [("wild_sieve", 16), ("sieve", 1)])
def test_only_the_wild_sieve_keeps_a_break_in_variance(kind, ratio):
    drawn, _ = shocks(kind=kind)
    assert np.log(drawn[:, N // 2 :].var() / drawn[:, : N // 2].var() / ratio) == pytest.approx(
        0, abs=3 * np.sqrt(8 / N)
    )
