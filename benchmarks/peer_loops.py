"""The benchmarks' work on one series, written with other Python packages as their own docs suggest.

Each function gives the lower limits of its 95% percentile intervals, then the upper limits.
Several statistics come in the order of the study's cells: by name, then by lag.
"""

import numpy as np
from arch.bootstrap import MovingBlockBootstrap
from pyelw import LW
from pyelw.fracdiff import fracdiff
from scipy.signal import lfilter
from statsmodels.regression.linear_model import burg
from statsmodels.tsa.arima_process import arma_impulse_response
from statsmodels.tsa.stattools import acf
from tsbootstrap import MovingBlock, bootstrap_reduce


def prefiltered_blocks_local_whittle(x, rng, resamples, *, m, block):
    d = LW().fit(x, m=m).d_hat_
    u = fracdiff(x - x.mean(), d)
    bootstrap = MovingBlockBootstrap(block, u - u.mean(), seed=rng)
    return _limits(
        bootstrap.apply(lambda drawn: LW().fit(fracdiff(drawn, -d), m=m).d_hat_, resamples)
    )


def sieve_irf_acf(x, rng, resamples, *, order, lags):
    def statistics(y):
        responses = arma_impulse_response(_ar_polynomial(y, order), [1], leads=max(lags) + 1)
        return np.append(acf(y, nlags=max(lags))[lags], responses[lags])

    draw = _sieve(x, order, rng)
    return _limits([statistics(draw()) for _ in range(resamples)])


def blocks_mean(x, rng, resamples, *, block):
    result = bootstrap_reduce(
        x,
        method=MovingBlock(block_length=block),
        statistic="mean",
        n_bootstraps=resamples,
        random_state=rng,
        backend="compiled",
    )
    return _limits(result.statistics)


def prefiltered_sieve_local_whittle(x, rng, resamples, *, m, order):
    d = LW().fit(x, m=m).d_hat_
    draw = _sieve(fracdiff(x - x.mean(), d), order, rng)
    return _limits([LW().fit(fracdiff(draw(), -d), m=m).d_hat_ for _ in range(resamples)])


def _ar_polynomial(x, order):
    return np.append(1, -burg(x, order)[0])


def _sieve(x, order, rng):
    """A function that draws one resample, starting from zeros."""
    polynomial = _ar_polynomial(x, order)
    residuals = lfilter(polynomial, 1, x - x.mean())[order:]
    residuals -= residuals.mean()
    return lambda: lfilter([1], polynomial, rng.choice(residuals, x.size))


def _limits(estimates):
    return np.quantile(estimates, [0.025, 0.975], axis=0, method="inverted_cdf").ravel()
