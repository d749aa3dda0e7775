"""Approximations to the bias of sample autocorrelations."""

import math

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.models import ArfimaModel


def hosking_bias(model: ArfimaModel, lag: int, n: int) -> float:
    """Return Hosking's large-sample bias of the sample autocorrelation at a lag.

    It is -(1 - rho(lag)) var(sample mean) / gamma(0), with that variance at its limit as n grows.
    """
    d, gain = model.d, model.sigma * (1 + sum(model.ma)) / (1 - sum(model.ar))
    constant = math.gamma(1 - 2 * d) / (math.gamma(1 + d) * math.gamma(1 - d) * (1 + 2 * d))
    return (
        -(1 - model.acf(lag)) * gain**2 * constant * n ** (2 * d - 1) / model.autocovariances(0)[0]
    )


def lag_one_bias(acvf: Floats) -> float:
    """Return the second-order bias of the lag-one autocorrelation C_1 / C_0 of a Gaussian series.

    `acvf` runs from lag 0 to n - 1. C_0 is the sample variance, and C_1 the sample covariance of
    the first n - 1 values with the last. Their moments are traces of products with the covariance
    matrix S, and each reduces to sums of length n.
    """
    n, pairs = acvf.size, acvf.size - 1
    lags = np.arange(n)
    row_sums = np.cumsum(acvf) + np.cumsum(acvf)[::-1] - acvf[0]  # S 1
    # The same sums, without the last or the first column.
    head, tail = row_sums - acvf[::-1], row_sums - acvf
    mean_0 = acvf[0] - row_sums.sum() / n**2
    mean_1 = acvf[1] - head[1:].sum() / pairs**2

    trace = 2 * (n - lags) @ acvf**2 - n * acvf[0] ** 2  # of S^2
    variance = 2 * (trace - 2 * row_sums @ row_sums / n + (row_sums.sum() / n) ** 2) / n**2
    shifted_trace = (
        2 * (pairs - lags[:-1]) @ (acvf[:-1] * acvf[1:]) - row_sums[:-1] @ row_sums[1:] / n
    )
    covariance = (
        2 * (shifted_trace - (head @ tail - head.sum() * tail.sum() / n) / pairs) / (n * pairs)
    )
    return float(
        (mean_1 * (1 + variance / mean_0**2) - covariance / mean_0) / mean_0 - acvf[1] / acvf[0]
    )
