"""Plain, slow versions of longboot's numerical methods, written straight from their formulas."""

import numpy as np
from scipy import integrate, optimize, signal, stats


def fractional_difference(x, d):
    j = np.arange(1, x.shape[-1])
    return signal.lfilter(np.cumprod([1, *(1 - (1 + d) / j)]), 1, x)


def arfima_filter(shocks, d=0, ar=(), ma=()):
    return signal.lfilter([1, *ma], [1, *np.negative(ar)], fractional_difference(shocks, -d))


def arfima_autocovariance(lag, d=0, ar=(), ma=()):
    """The integral of the spectral density. The quadrature's weight takes the pole at zero."""

    def smooth_part(w):
        z = np.exp(-1j * w)
        gain = (1 + sum(b * z**j for j, b in enumerate(ma, 1))) / (
            1 - sum(a * z**j for j, a in enumerate(ar, 1))
        )
        return abs(gain) ** 2 * np.sinc(w / (2 * np.pi)) ** (-2 * d) * np.cos(lag * w) / np.pi

    return integrate.quad(smooth_part, 0, np.pi, weight="alg", wvar=(-2 * d, 0), limit=200)[0]


def periodogram(x, m):
    n = x.shape[-1]
    waves = np.exp(-2j * np.pi * np.outer(np.arange(1, n + 1), np.arange(1, m + 1)) / n)
    return np.abs(x @ waves) ** 2 / (2 * np.pi * n)


def autocovariances(x, lags):
    return np.array([x[: x.size - k] @ x[k:] for k in range(lags + 1)]) / x.size


def burg(x, order):
    """The coefficients and the reflection coefficients."""
    forward, backward, ar, reflections = x[1:], x[:-1], np.zeros(0), []
    for _ in range(order):
        k = 2 * forward @ backward / (forward @ forward + backward @ backward)
        forward, backward = (forward - k * backward)[1:], (backward - k * forward)[:-1]
        ar = np.append(ar - k * ar[::-1], k)
        reflections.append(k)
    return ar, np.array(reflections)


def aic_order(x, most):
    reflections = burg(x, most)[1]
    return min(
        range(most + 1), key=lambda p: x.size * np.log(1 - reflections[:p] ** 2).sum() + 2 * p
    )


def centred_logs(m):
    logs = np.log(np.arange(1, m + 1))
    return logs - logs.mean()


def local_whittle(power, lower=-1, upper=2.2):
    """The root of the score, or the bound at which the objective is still falling."""
    c = centred_logs(power.size)

    def score(d):
        terms = power * np.exp(2 * d * c)
        return c @ terms / terms.sum()

    if score(lower) >= 0:
        return lower
    return upper if score(upper) <= 0 else optimize.brentq(score, lower, upper, xtol=1e-14)


def flat_top_moving_average(u, count):
    """The weights on unit shocks in the spectral-density-driven bootstrap of u."""
    n, size = u.size, 16 * u.size
    g = autocovariances(u - u.mean(), n - 1)
    small = np.abs(g / g[0]) < 2 * np.sqrt(np.log10(n) / n)
    q = next((q for q in range(n // 2 - 5) if small[q + 1 : q + 6].all()), n // 10)
    w = 2 * np.pi * np.arange(size) / size
    density = np.full(size, g[0])
    for h in range(1, 2 * q):
        weight = (
            1 if h <= q else np.exp(-0.25 * np.exp(-0.25 / (h / q - 1) ** 2) / (h / q - 2) ** 2)
        )
        density += 2 * weight * g[h] * np.cos(h * w)
    log_density = np.log(np.maximum(density / (2 * np.pi), g[0] / size))
    cepstrum = [np.mean(log_density * np.cos(h * w)) for h in range(count)]
    weights = [1.0]
    for j in range(1, count):
        weights.append(sum(h * cepstrum[h] * weights[j - h] for h in range(1, j + 1)) / j)
    return np.sqrt(2 * np.pi * np.exp(cepstrum[0])) * np.array(weights)


def silverman_bandwidth(x):
    return 0.9 * min(x.std(ddof=1), stats.iqr(x) / 1.34 or np.inf) * x.size**-0.2


def kernel_density(x, at):
    bandwidth = silverman_bandwidth(x)
    return np.exp(-0.5 * ((at[:, None] - x) / bandwidth) ** 2).mean(axis=1) / (
        bandwidth * np.sqrt(2 * np.pi)
    )


def density_distance(errors, resampled_errors):
    bootstrap = np.mean([kernel_density(row, errors) for row in resampled_errors], axis=0)
    return np.sqrt(np.mean((bootstrap - kernel_density(errors, errors)) ** 2))


def z_score(draws, expected):
    """How many standard errors the mean of independent draws lies from its expectation."""
    return np.abs(draws.mean(axis=0) - expected) / stats.sem(draws, axis=0)
