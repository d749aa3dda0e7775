"""A plugin that uses every decorator and subclasses every class of `longboot.plugin`.

The methods are not meant for data. Where it can, an override departs from what it overrides, so
that a release which stops calling it gives other numbers.
"""

import dataclasses
import math
from functools import cached_property
from typing import Literal

import numpy as np

import longboot
from longboot import plugin


def integrate(shocks, d):
    n = shocks.shape[-1]
    k = np.arange(1, n)
    weights = np.append(1.0, np.cumprod((k - 1 + d) / k))
    return np.fft.irfft(np.fft.rfft(shocks, 2 * n) * np.fft.rfft(weights, 2 * n))[..., :n]


def lag_one(x):
    x = x - x.mean(axis=-1, keepdims=True)
    return (x[..., 1:] * x[..., :-1]).sum(axis=-1) / (x * x).sum(axis=-1)


@plugin.estimator
def own_plain(x):
    """The d of fractional noise with the series' first autocorrelation."""
    return lag_one(x) / (1 + lag_one(x))


@plugin.estimator(batched=True, invariant=True, valid_d=(-0.5, 0.25))
def own_batched(x, size="n^0.4", shrink=1.0):
    """The d that the variance of block means suggests."""
    means = x[:, : x.shape[1] // size * size].reshape(len(x), -1, size).mean(axis=2)
    return shrink * (np.log(means.var(axis=1) / x.var(axis=1)) / np.log(size) + 1) / 2


@plugin.estimator(target="mean", standard_error=True)
def own_trimmed(x, trim=2):
    """A trimmed mean, with the standard error of independent data."""
    return np.sort(x)[trim:-trim].mean(), x.std() / math.sqrt(x.size)


@plugin.estimator(target="slope", batched=True, standard_error=True)
def own_rise(x, part: Literal["half", "third"] = "half"):
    """The rise in one step from the first part of the series to the last."""
    n = x.shape[1]
    k = n // {"half": 2, "third": 3}[part]
    return (x[:, -k:] - x[:, :k]).mean(axis=1) / (n - k), x.std(axis=1) / n


@plugin.estimator(target="mean")
def own_fragile(x):
    """A midrange that raises on some series and gives NaN on others."""
    if x[0] > x[1] + 1:
        raise ArithmeticError("the series starts with a fall")
    return math.nan if x[1] > x[0] + 0.5 else (x.min() + x.max()) / 2


@plugin.dgp
def own_noise(n, rng, d=0.2, mean=0.0):
    """Fractional noise whose true values are its settings."""
    return mean + integrate(rng.standard_normal(n), d)


@plugin.dgp(batched=True, d=0.1, mean=1.0, slope=0.02)
def own_line(n, count, rng, scale=1.0):
    """Noise around a line, with its true values stated in the decorator."""
    return 1 + 0.02 * np.arange(1, n + 1) + scale * integrate(rng.uniform(-1, 1, (count, n)), 0.1)


@plugin.bootstrap
def own_pairs(x, rng, size=2):
    """Short circular blocks."""
    starts = rng.integers(0, x.size, x.size)
    return x[(starts[:, None] + np.arange(size)).ravel()[: x.size] % x.size]


@plugin.bootstrap(batched=True)
def own_wild(x, count, rng):
    """Deviations from the mean, with normal multipliers."""
    return x.mean() + (x - x.mean()) * rng.standard_normal((count, x.size))


@plugin.inference
def own_symmetric(estimate, resampled, reference, level):
    """The symmetric bootstrap interval."""
    half = np.quantile(np.abs(resampled - reference), level)
    return estimate - half, estimate + half


@plugin.inference(gives="interval")
def own_wide(x, estimate, se, factor=2.0):
    """An interval that needs no resamples."""
    half = factor * se + np.ptp(x) / x.size**2
    return estimate - half, estimate + half


@plugin.inference(gives="p_value")
def own_test(estimate, resampled, reference, h0):
    """A normal test with the bootstrap's standard error."""
    return math.erfc(abs(estimate - h0) / math.sqrt(2 * np.mean((resampled - reference) ** 2)))


@plugin.inference(gives="estimate")
def own_unbiased(estimate, resampled, reference):
    """The estimate less its median bias."""
    return estimate - np.median(resampled) + reference


@plugin.metric
def own_median_error(estimate, truth):
    """One number for the cell."""
    return np.median(estimate - truth)


@plugin.metric
def own_offset(lower, upper, truth):
    """One number for each replication."""
    return (lower + upper) / 2 - truth


@plugin.metric
def own_mean_p(p_value):
    """The mean p-value."""
    return p_value


@dataclasses.dataclass(frozen=True, kw_only=True)
class Autoregression(plugin.Model):
    phi: float = 0.0

    def average_level(self, n):
        return super().average_level(n) + 1 / n

    def autocovariances(self, lags):
        return self.impulse_response(lags) / (1 - self.phi**2)

    def impulse_response(self, lags):
        return self.phi ** np.arange(lags + 1)

    def acf(self, lag):
        return super().acf(lag) + 0.01

    def irf(self, lag):
        return super().irf(lag) - 0.01


class OwnAr(plugin.Dgp):
    """An AR(1) around a level."""

    kind = "own_ar"
    revision = 3
    phi: plugin.Number = 0.5
    level: plugin.Number = 1

    def check(self, n):
        if abs(self.phi) >= 1:
            yield "phi", "own_ar is not stationary"

    def draw(self, n, count, rng):
        x = rng.standard_normal((count, n))
        for t in range(1, n):
            x[:, t] += self.phi * x[:, t - 1]
        return self.level + x

    def truth(self):
        return Autoregression(d=0.0, mean=self.level, phi=self.phi)


class OwnMean(plugin.Estimator):
    """The mean, whose target is a plain string."""

    kind = "own_mean"
    target = "mean"

    def estimate(self, sample):
        return sample.mean

    def true_value(self, truth, n):
        return truth.average_level(n)

    def standard_error(self, sample):
        return np.sqrt(sample.autocovariances(0)[:, 0] / sample.n)

    def degrees_of_freedom(self, sample):
        return np.full(sample.count, 4.0)

    def valid_d(self):
        return -0.125, 0.125

    def caution(self, n):
        return "own_mean is rough in so short a series" if n < 100 else None


class OwnVariance(plugin.Estimator):
    """A clipped variance, with a target of its own and a clip that its resamples keep."""

    kind = "own_variance"
    target = "variance"
    follows_units = False
    clip: plugin.Number | None = None

    def __call__(self, sample):
        return super().__call__(sample) * sample.n / (sample.n - 1)

    def estimate(self, sample):
        squares = sample.centred**2
        limit = 4 * squares.mean(axis=1, keepdims=True) if self.clip is None else self.clip
        return np.minimum(squares, limit).mean(axis=1)

    def true_value(self, truth, n):
        return truth.autocovariances(0)[0]

    def reference(self, fitted, n):
        return math.nan if fitted is None else 0.9 * self.true_value(fitted, n)

    def frozen(self, series):
        return self.replace(clip=4 * float(series.values.var()))

    def standard_error(self, sample):
        raise longboot.RunError("own_variance says that it has no standard error")

    def has_standard_error(self):
        return False


class OwnSlope(plugin.MemoryEstimator):
    """A regression on the log periodogram, which is all that it reads."""

    kind = "own_slope"
    view = "periodogram"
    m: plugin.Bandwidth = plugin.default("n^0.6")

    def estimate(self, sample):
        logs = sample.once(("own_slope", self.m), self.regressor)
        return -np.log(sample.periodogram(self.m)) @ logs / (2 * logs @ logs)

    def regressor(self):
        logs = np.log(np.arange(1, self.m + 1))
        return logs - logs.mean()

    def standard_error(self, sample):
        return np.full(sample.count, math.pi / math.sqrt(24 * self.m))

    def for_resampling(self, series):
        return 0.8 * super().for_resampling(series)

    def reach(self):
        return self.m

    def labels(self, prefix):
        return super().labels(prefix) | {prefix + "_ordinates": str(self.m)}


class OwnHalfway(plugin.MemoryEstimator):
    """A comparator that holds another estimator, and reads the true model."""

    kind = "own_halfway"
    needs_truth = True
    memory: plugin.MemoryEstimator = plugin.default("gph")

    def estimate(self, sample):
        return (self.memory(sample) + sample.truth.d) / 2


class Lazy(plugin.Sample):
    precision = 1e-8

    def __init__(self, shocks, model):
        super().__init__(*shocks.shape)
        self.shocks = shocks
        self.fitted = model

    def _values(self):
        return self.fitted.mean + integrate(self.shocks, self.fitted.d)

    @cached_property
    def mean(self):
        return self.values[:, 1:].mean(axis=1)

    def periodogram(self, m):
        return super().periodogram(m) + 0.01


class Padded(plugin.Observed):
    def autocovariances(self, lags, demean=True):
        return super().autocovariances(lags, demean) + 0.1


class Spectra(plugin.Sample):
    def __init__(self, power, n):
        super().__init__(len(power), n)
        self.power = power

    def _periodogram(self, m):
        return self.power[:, :m]


class FromModel(plugin.Resampler):
    def __init__(self, model, n):
        self.model = model
        self.n = n

    def draw(self, count, rng):
        return Lazy(rng.standard_normal((count, self.n)), self.model)


class FromValues(plugin.Resampler):
    def __init__(self, x):
        self.x = x

    def draw(self, count, rng):
        return Padded(rng.choice(self.x, (count, self.x.size)))


class FromOrdinates(plugin.Resampler):
    def __init__(self, series):
        self.power = series.periodogram(series.n // 2)
        self.n = series.n

    def draw(self, count, rng):
        return Spectra(self.power * rng.exponential(size=(count, self.n // 2)), self.n)


class OwnFitted(plugin.Bootstrap):
    """Gaussian fractional noise, with a model that states its true values."""

    kind = "own_fitted"
    pilot: plugin.MemoryEstimator = plugin.default("own_slope")

    def fit(self, series):
        d = self.pilot.for_resampling(series)
        return FromModel(Autoregression(d=d, mean=float(series.mean[0]), phi=0.2), series.n)


class OwnDraws(plugin.Bootstrap):
    """Single observations, with no model."""

    kind = "own_draws"

    def fit(self, series):
        return FromValues(series.values[0])


class OwnOrdinates(plugin.Bootstrap):
    """Periodograms with exponential multipliers, for estimators of d alone."""

    kind = "own_ordinates"

    def fit(self, series):
        return FromOrdinates(series)

    def cannot_serve(self, estimator):
        if estimator.target == "d" and estimator.view == "periodogram":
            return None
        return "own_ordinates cannot serve the target " + estimator.target


class Interpolated(plugin.Evidence):
    def quantile(self, p):
        return np.quantile(self.ordered, p, axis=1)


class OwnLimits(plugin.Inference):
    """An interval whose record has the fields `lower` and `upper`."""

    kind = "own_limits"
    reports = ("coverage", "width")
    level: plugin.Number = 0.9

    def infer(self, evidence: plugin.Evidence) -> plugin.Record:
        smooth = Interpolated(
            evidence.estimator, evidence.sample, evidence.resampled, evidence.reference
        )
        mirror, tail = evidence.estimate + evidence.reference, (1 - self.level) / 2
        return {
            "lower": mirror - smooth.quantile(1 - tail),
            "upper": mirror - evidence.quantile(tail),
        }

    def cannot_serve(self, estimator, bootstrap):
        if estimator.target not in ("d", "mean", "variance"):
            return "own_limits cannot serve the target " + estimator.target
        return super().cannot_serve(estimator, bootstrap)


class OwnSpread(plugin.Inference):
    """A record with a field of its own, from what it measures on a few resamples."""

    kind = "own_spread"
    reports = ("spread",)
    fixed_resamples = 5

    def measure(self, estimator, resamples):
        return estimator(resamples) * resamples.autocovariances(1)[:, 1]

    def has_measure(self):
        return True

    def infer(self, evidence):
        return {"spread": np.array([np.concatenate(parts).std() for parts in evidence.measured])}


class OwnScore(plugin.Inference):
    """A test of d = h0 that is not built on one of longboot's."""

    kind = "own_score"
    needs_resamples = False
    needs_standard_error = True
    reports = ("rejection",)
    h0: plugin.Number = 0
    alpha: plugin.Number = 0.1

    def infer(self, evidence):
        p_value = np.exp(-np.abs(evidence.estimate - self.h0) / evidence.standard_error)
        return {"p_value": p_value, "rejection": (p_value < self.alpha).astype(float)}

    def cannot_serve(self, estimator, bootstrap):
        if estimator.target != "d":
            return "own_score tests d alone"
        return super().cannot_serve(estimator, bootstrap)


class OwnGain(plugin.Metric):
    """A corrected estimate's metric less that of the plain estimate."""

    kind = "own_gain"

    def full_name(self):
        return "gain_in_" + self.of

    def inputs(self, method):
        if method.inference is None or self.of not in method.reports:
            return []
        return [method, dataclasses.replace(method, inference=None, bootstrap=None, resamples=0)]

    def relabel(self, labels):
        return labels | {"inference": labels["inference"] + "_gain"}

    @classmethod
    def combine(cls, of, inputs):
        own, plain = [cell.measures[of] for cell in inputs]
        return dataclasses.replace(
            own, value=own.value - plain.value, influence=own.influence - plain.influence
        )


class OwnExcess(plugin.Metric):
    """A test's mean p-value less that in the design where its null hypothesis holds."""

    kind = "own_excess"
    needs_null = True

    def inputs(self, method):
        is_wanted = method.inference is not None and method.inference.kind == "asymptotic_test"
        return [method] if is_wanted else []

    @classmethod
    def combine(cls, of, inputs):
        own, null = [cell.record["p_value"].mean() for cell in inputs]
        return dataclasses.replace(inputs[0].measures[of], value=own - null)
