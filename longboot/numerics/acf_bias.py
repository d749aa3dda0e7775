"""Approximations to the bias of sample autocorrelations."""

import math

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.models import ArfimaModel


def hosking_bias(model: ArfimaModel, lag: int, n: int) -> float:
    """-(1 - rho(lag)) var(sample mean) / gamma(0), with that variance at its limit as n grows."""
    d, gain = model.d, model.sigma * (1 + sum(model.ma)) / (1 - sum(model.ar))
    constant = math.gamma(1 - 2 * d) / (math.gamma(1 + d) * math.gamma(1 - d) * (1 + 2 * d))
    return (
        -(1 - model.acf(lag)) * gain**2 * constant * n ** (2 * d - 1) / model.autocovariances(0)[0]
    )


def lag_one_bias(gamma: Floats) -> float:
    """The second-order bias of C_1 / C_0 in a Gaussian series with these autocovariances at lags 0..n-1.

    C_0 is the sample variance, and C_1 the sample covariance of the first n - 1 values with the last.
    Their moments are traces of products with the Toeplitz matrix S, and each reduces to sums of length n.
    """
    n, pairs = gamma.size, gamma.size - 1
    lags = np.arange(n)
    whole = np.cumsum(gamma) + np.cumsum(gamma)[::-1] - gamma[0]  # S 1
    head, tail = (
        whole - gamma[::-1],
        whole - gamma,
    )  # the same sums without the last or the first column
    mean_0 = gamma[0] - whole.sum() / n**2
    mean_1 = gamma[1] - head[1:].sum() / pairs**2

    trace = 2 * (n - lags) @ gamma**2 - n * gamma[0] ** 2  # of S^2
    variance = 2 * (trace - 2 * whole @ whole / n + (whole.sum() / n) ** 2) / n**2
    shifted_trace = 2 * (pairs - lags[:-1]) @ (gamma[:-1] * gamma[1:]) - whole[:-1] @ whole[1:] / n
    covariance = (
        2 * (shifted_trace - (head @ tail - head.sum() * tail.sum() / n) / pairs) / (n * pairs)
    )
    return float(
        (mean_1 * (1 + variance / mean_0**2) - covariance / mean_0) / mean_0 - gamma[1] / gamma[0]
    )
