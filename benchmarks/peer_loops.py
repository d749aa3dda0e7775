"""The benchmarks' work on one series, written with other Python packages as their own docs suggest."""

import numpy as np
from pyelw import LW
from pyelw.fracdiff import fracdiff
from scipy.signal import lfilter
from statsmodels.regression.linear_model import burg


def prefiltered_sieve_local_whittle(x, rng, *, m, order, resamples):
    d = LW().fit(x, m=m).d_hat_
    u = fracdiff(x - x.mean(), d)
    ar_polynomial = np.append(1, -burg(u, order)[0])
    residuals = lfilter(ar_polynomial, 1, u - u.mean())[order:]
    residuals -= residuals.mean()
    estimates = [
        LW().fit(fracdiff(lfilter([1], ar_polynomial, rng.choice(residuals, x.size)), -d), m=m).d_hat_
        for _ in range(resamples)
    ]
    return np.quantile(estimates, [0.025, 0.975], method="inverted_cdf")
