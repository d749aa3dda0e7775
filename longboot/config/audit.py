"""The grids of the shipped study ``audit``, which are made from the registry of built-in kinds.

The audit measures each method near the ends of the range of d in which it claims to be valid, and
just beyond them, where it warns. A kind joins by being registered. Each function below plans one
part, and a part for a new family is one more such function.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence

from longboot.bootstraps import Bootstrap
from longboot.components.base import Component, is_built_in
from longboot.components.build import build, kinds_of
from longboot.config.audit_cells import (
    LONG,
    Cell,
    Design,
    Spec,
    cross,
    from_zero,
    harder_designs,
    merge_axis,
    noise,
    try_build,
)
from longboot.dgps import Dgp
from longboot.estimators import Estimator
from longboot.inference import Inference
from longboot.inference.verdict import Judgement
from longboot.statistics import Statistic

EDGE = 0.05
"""How far inside an end of its range of d a method is measured."""
FAST_ESTIMATORS = ("local_whittle", "mean", "trend", "acf", "irf")
"""A fast estimator of each target. Every bootstrap is crossed with these."""

_SLOW_ESTIMATORS = (
    *("exact_ml", "exact_local_whittle", "two_step_elw", "tuned_local_whittle"),
    *("hou_perron", "local_whittle_noise", "dfa"),
)
"""These get one resample of each series, at warp speed, and no inference that simulates."""
_INTERVALS = ("basic", "percentile", "normal")
COMMON_INFERENCES = (*_INTERVALS, "bootstrap_test")
"""One for each way to use resamples. The others are measured with the sieve alone."""
_FEW_RESAMPLES = {"resamples": 39}
"""These are enough for a 5% test to be exact, and serve the costly cells."""
_WIDEST = (-0.5, 2.0)
"""A claim that goes beyond this range of d is measured at its ends."""
FROM_REST = {"prefilter": "local_whittle"}
DRAWN = {"prefilter": "local_whittle", "past": "drawn"}


def audit_grids() -> list[Cell]:
    """Return the entries of the audit's ``grids``, as plain data."""
    cells = [*_bootstraps(), *_estimators(), *_inferences()]
    cells += [*_bootstrap_settings(), *_estimator_settings(), *_robust_settings()]
    cells += [*_nested_resampling(), *_statistics()]
    for key in ("inference", "bootstrap", "estimator", "statistic", "dgp"):
        cells = merge_axis(cells, key)
    return cells


def built_in_kinds(family: type[Component]) -> list[str]:
    """Return the names of a family's kinds, leaving out those of plugins.

    A verdict is left out too: it has no level to keep, and the study ``verdicts`` measures it.
    """
    kinds = kinds_of(family).items()
    return [name for name, kind in kinds if is_built_in(kind) and not issubclass(kind, Judgement)]


def _bootstraps() -> Iterator[Cell]:
    """Cross each bootstrap, in each of its forms, with a fast estimator of each target."""
    for kind in built_in_kinds(Bootstrap):
        # A form has its settings, the designs of its claims, and those that only inform.
        ends = noise(-0.45, 0.2, 0.45, 0.95)
        forms: list[tuple[Spec, list[Design], list[Design]]] = [({}, ends, harder_designs(0.2))]
        if "prefilter" in kinds_of(Bootstrap)[kind].model_fields:
            forms = [
                ({}, noise(-0.45, 0, 0.2, 0.45), noise(0, ar=0.6) + noise(0, ma=-0.5)),
                (FROM_REST, ends + noise(-0.2) + from_zero(0.45), harder_designs(0.2)),
                (DRAWN, ends, []),
            ]
        if build(Bootstrap, kind, LONG).length_of_short_resamples():  # These are slow to use.
            forms = [(settings, designs, []) for settings, designs, _ in forms]
        for settings, designs, harder in forms:
            bootstrap = [{"kind": kind, **settings}]
            yield from cross(designs, FAST_ESTIMATORS, bootstrap, COMMON_INFERENCES)
            if settings == DRAWN:  # With this prefilter, the claim for the mean ends at 0.4.
                yield from cross(noise(0.35), ["mean"], bootstrap, COMMON_INFERENCES)
            yield from cross(harder, FAST_ESTIMATORS, bootstrap, COMMON_INFERENCES[:1])


def _estimators() -> Iterator[Cell]:
    """Give each estimator the inferences that need no resamples, and a sound bootstrap."""
    unresampled = [
        kind for kind in built_in_kinds(Inference) if not kinds_of(Inference)[kind].needs_resamples
    ]
    for kind in built_in_kinds(Estimator):
        estimator = try_build(Estimator, kind, LONG)
        if estimator is None or (estimator.needs_truth and estimator.target.measures_memory):
            continue
        low, high = _edges(estimator.parts())
        inside = [d for d in (0, 0.45, 0.7, 0.85) if low < d < high]
        designs = noise(low, *inside, high) + from_zero(low, high) + harder_designs(0.2)
        if high < 0.5:
            designs += noise(0.49)
        judged = [each for each in unresampled if _is_judged(each)]
        if kind in _SLOW_ESTIMATORS:
            judged = ["asymptotic", "asymptotic_test"]
        for name in judged:
            own = _edges([estimator, build(Inference, name, LONG)])
            yield from cross(designs + noise(*own), [kind], [None], [name])
        if kind in FAST_ESTIMATORS:
            yield from cross(noise(0.2, 0.45), [kind], [None], unresampled)
        else:
            yield from _with_a_sound_bootstrap(estimator, low, high)


def _with_a_sound_bootstrap(estimator: Estimator, low: float, high: float) -> Iterator[Cell]:
    """Resample an estimator near the ends of its range, with the bootstrap of fractional noise."""
    kind = estimator.kind
    interval = ["warp_interval" if kind in _SLOW_ESTIMATORS else "basic"]
    if not estimator.target.measures_memory:
        exact = {"kind": "sieve", "prefilter": "true_d", "past": "drawn"}
        yield from cross(noise(low, high), [kind], [exact], interval)
        return
    # The resampled estimates of a stationary-only estimator need room inside its bounds.
    designs = noise(low, high) + (noise(-0.35, 0.35) if high < 0.5 else [])
    yield from cross(designs, [kind], [{"kind": "iid", "prefilter": kind}], interval)
    if high > 1:
        drawn = {"kind": "iid", "prefilter": kind, "past": "drawn"}
        yield from cross(noise(high), [kind], [drawn], interval)
        yield from cross(noise(0.95), [kind], [{"kind": "iid", "prefilter": kind}], interval)


def _inferences() -> Iterator[Cell]:
    """Give each inference that needs resamples a sieve, with a fast estimator of each target."""
    kinds = [k for k in built_in_kinds(Inference) if kinds_of(Inference)[k].needs_resamples]
    kinds = [kind for kind in kinds if not _is_nested(kind)]
    sieve = [{"kind": "sieve", **DRAWN}]
    yield from cross(noise(-0.45, 0.2, 0.45), FAST_ESTIMATORS, sieve, kinds)
    yield from cross(noise(0.95), ["local_whittle"], sieve, kinds)
    yield from cross(noise(-0.45, 0.2, 0.45), ["acf", "irf"], ["sieve"], kinds)


def _bootstrap_settings() -> Iterator[Cell]:
    """Measure the settings of bootstraps that can make a method valid or invalid."""
    ends = noise(-0.45, 0.45)

    # A prefilter or a pilot that is more precise than the estimator, or less.
    rough = [{"kind": kind, "prefilter": "gph"} for kind in ("iid", "sieve", "moving_block")]
    rough += [{"kind": "local_periodogram", "pilot": "gph"}]
    yield from cross(noise(0.2), ["local_whittle", "acf", "irf"], rough, _INTERVALS)
    for kind in ("gph", "tapered_local_whittle"):
        own = {"kind": "sieve", "prefilter": kind, "past": "drawn"}
        yield from cross(noise(-0.45), [kind], [own], ["basic"])
    usual = [{"kind": kind, **FROM_REST} for kind in ("iid", "sieve", "moving_block")]
    yield from cross(noise(0.2), ["whittle", "gph"], [*usual, "local_periodogram"], _INTERVALS)
    for prefilter in ("true_d", "whittle", "gph"):
        drawn = [{"kind": "iid", "prefilter": prefilter, "past": "drawn"}]
        yield from cross(ends + noise(0.2), ["mean", "trend", "acf"], drawn, _INTERVALS)
        yield from cross(noise(0.49), ["mean"], drawn, _INTERVALS)
    from_rest = [{"kind": "iid", "prefilter": "true_d"}]
    designs = noise(-0.45, -0.2, 0.2, 0.45, 0.7, 0.95) + from_zero(-0.45, 0.45)
    yield from cross(designs, ["mean", "trend"], from_rest, ["basic"])

    # The ends of subsampling's claims.
    yield from cross(noise(-0.25), ["trend"], ["subsampling"], COMMON_INFERENCES)
    yield from cross(noise(0), ["acf", "irf"], ["subsampling"], COMMON_INFERENCES)

    # Resamples that are drawn under the null hypothesis.
    for n, dgp in ends:
        imposed = [bootstrap | {"null_d": dgp["d"]} for bootstrap in usual]
        imposed += [{"kind": "local_periodogram", "null_d": dgp["d"]}]
        yield from cross([(n, dgp)], ["local_whittle"], imposed, ["bootstrap_test"])

    # Short fixed orders and blocks, and a series that keeps its level.
    short = [{"kind": "sieve", "order": 1}, {"kind": "moving_block", "block": 2}]
    short += [bootstrap | FROM_REST for bootstrap in short]
    yield from cross(noise(-0.45, 0.2), FAST_ESTIMATORS, short, ["basic"])
    uncentred = [{"kind": "sieve", "centre": "none", **form} for form in ({}, FROM_REST)]
    levels = noise(0, 0.2) + noise(0, 0.2, mean=10)
    yield from cross(levels, ["local_whittle", "mean"], uncentred, ["basic"])


def _estimator_settings() -> Iterator[Cell]:
    """Measure the settings of estimators that can make a method valid or invalid."""
    # Bandwidths at both extremes, and standard errors that rest on another estimate of d.
    varied: list[Spec] = [
        {"kind": "local_whittle", "m": m, "se": se}
        for m in (8, "n/2")
        for se in ("hessian", "asymptotic")
    ]
    varied += [{"kind": "whittle", "p": "bic", "q": "bic"}]
    for memory in ("gph", "whittle", "haslett_raftery"):
        varied += [{"kind": kind, "memory": memory} for kind in ("mean", "trend")]
    for interval, memory in itertools.product(("calibrated", "gls"), ("local_whittle", "gph")):
        varied += [{"kind": "trend", "interval": interval, "memory": memory}]
    yield from cross(noise(-0.45, 0.2, 0.45), varied, [None], ["asymptotic"])
    wide: list[Spec] = [{"kind": "local_whittle", "m": "n/2"}, {"kind": "tuned_local_whittle"}]
    yield from cross(noise(-0.05, 0.05), wide, [None], ["asymptotic", "asymptotic_test"])
    recommended = [{"kind": "exponential_whittle", "terms": "averaged", "taper": 0.02}]
    designs = noise(-0.45, 0.45, 0.85, 1.45) + harder_designs(0.2)
    yield from cross(designs, recommended, [None], ["bias_aware", "bias_aware_test"])

    # Later lags, and the small d at which AIC leaves out the lag that is asked for.
    later = [{"kind": "acf", "lag": 10}, {"kind": "irf", "lag": 10}]
    later += [{"kind": "irf", "lag": 10, "order": 30}, {"kind": "irf", "order": 1}]
    sieves: list[str | Spec] = ["sieve", {"kind": "sieve", **DRAWN}]
    yield from cross(noise(-0.45, 0.2, 0.45), later, sieves, _INTERVALS)
    yield from cross(noise(0, 0.05), ["irf"], sieves, _INTERVALS)
    long_fits = [{"kind": "irf", "lag": lag, "order": 30} for lag in (1, 10)]
    designs = noise(-0.45, 0.05, 0.45)
    yield from cross(designs, long_fits, [{"kind": "sieve", "order": 30}], ["basic"])


def _robust_settings() -> Iterator[Cell]:
    """Measure the settings that allow for shifts, noise or short memory, on series without them."""
    robust: list[Spec] = [{"kind": "gph", "m": "n^0.8", "trim": t} for t in ("n^0.55", "adaptive")]
    robust += [{"kind": "gph", "m": "n^0.8", "degree": 1}, {"kind": "hou_perron", "noise": True}]
    yield from cross(noise(-0.45, 0.05, 0.2, 0.45, 0.95), robust, [None], ["asymptotic"])
    yield from cross(noise(0.2), ["hou_perron", "local_whittle_noise"], [None], ["asymptotic"])
    yield from cross(noise(0.6), ["local_whittle_noise"], [None], ["asymptotic", "asymptotic_test"])
    own = [{"kind": "iid", "prefilter": "dfa"}]
    yield from cross(noise(-0.25, -0.1, 0.2, 0.45), ["dfa"], own, ["warp_interval"])


def _nested_resampling() -> Iterator[Cell]:
    """Measure the inferences that fit the bootstrap again to each resample, on a few designs."""
    nested = [kind for kind in built_in_kinds(Inference) if _is_nested(kind)]
    for cell in cross(noise(-0.45, 0.95), ["local_whittle"], ["local_periodogram"], nested):
        yield cell | _FEW_RESAMPLES
    yield from _tests_of_statistics(noise(0), ["local_periodogram"], nested)


def _statistics() -> Iterator[Cell]:
    """Measure the size of each statistic's tests, with each bootstrap and without one."""
    ends, short_memory = noise(-0.45, 0, 0.45), noise(0, ar=0.6)
    designs = [*ends, *noise(0.2), *harder_designs(0)]
    yield from _tests_of_statistics(designs, [None], ["asymptotic_test"])
    plain: list[Spec] = [
        {"kind": kind, "pilot": "whittle"} if kind == "parametric" else {"kind": kind}
        for kind in built_in_kinds(Bootstrap)
    ]
    usual = [{"kind": kind, **FROM_REST} for kind in ("iid", "sieve", "moving_block")]
    yield from _tests_of_statistics(ends, [*plain, *usual], ["bootstrap_test"])
    yield from _tests_of_statistics(short_memory, ["iid", "sieve", *usual[:2]], ["bootstrap_test"])
    fitted = ["sieve", "wild_sieve", "spectral_density", "subsampling"]
    yield from _tests_of_statistics(noise(0.2), fitted, ["bootstrap_test"])


def _tests_of_statistics(
    designs: Iterable[Design], bootstraps: Sequence[str | Spec | None], inferences: Sequence[str]
) -> Iterator[Cell]:
    """Yield each test of each statistic that can run, on the designs where its null holds."""
    combinations = itertools.product(designs, built_in_kinds(Statistic), bootstraps, inferences)
    for (n, dgp), kind, given, inference in combinations:
        statistic = build(Statistic, kind, n)
        if not statistic.null_holds(build(Dgp, dgp, n).truth(), n):
            continue
        cell: Cell = {"n": n, "dgp": dgp, "statistic": kind, "inference": inference}
        if given is None:
            yield cell
        elif not build(Bootstrap, given, n).cannot_serve(statistic):
            yield cell | {"bootstrap": given} | _FEW_RESAMPLES


def _is_nested(inference: str) -> bool:
    """Tell whether an inference resamples its resamples, which costs too much for every design."""
    return build(Inference, inference, LONG).levels_of_resampling() > 1


def _edges(parts: Iterable[Component]) -> tuple[float, float]:
    """Return the d just inside each end of the range that some components all claim."""
    lows, highs = zip(_WIDEST, *(part.valid_d() for part in parts), strict=True)
    return round(max(lows) + EDGE, 2), round(min(highs) - EDGE, 2)


def _is_judged(inference: str) -> bool:
    """Tell whether an inference is an interval or a test, and so has a level to keep."""
    return bool({"coverage", "rejection"} & set(kinds_of(Inference)[inference].reports))
