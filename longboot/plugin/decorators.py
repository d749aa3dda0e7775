"""The decorators that register a function as a kind of component.

Each returns the function unchanged, so it can still be called and tested as it was written.
"""

import inspect
import math
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, Literal, TypeVar, get_args, overload

from longboot.components.base import Component
from longboot.errors import InputError, suggest
from longboot.plugin import adapters
from longboot.plugin.adapters import Hook
from longboot.plugin.provider import FunctionProvider
from longboot.statistics.base import Tail
from longboot.statistics.nulls import UNSTATED, Null, as_null
from longboot.targets import MEAN, MEMORY, SLOPE, as_target

F = TypeVar("F", bound=Callable[..., Any])
Decorator = Callable[[F], F]
_FUNCTION_TARGETS = (MEMORY, MEAN, SLOPE)


@overload
def estimator(function: F, /) -> F: ...
@overload
def estimator(
    *,
    target: str = ...,
    batched: bool = ...,
    standard_error: bool = ...,
    valid_d: tuple[float, float] = ...,
    invariant: bool = ...,
) -> Decorator[F]: ...
def estimator(
    function: Any = None,
    /,
    *,
    target: str = "d",
    batched: bool = False,
    standard_error: bool = False,
    valid_d: tuple[float, float] = (-math.inf, math.inf),
    invariant: bool = False,
) -> Any:
    """Register a function of a series as an estimator.

    The function's name is the kind. Its arguments after the series are settings, and one that is a
    whole number may be written as a rule in n.

    Parameters
    ----------
    function : callable
        ``f(x, **settings)`` returns the estimate for the series x.
    target : {"d", "mean", "slope"}
        What it estimates.
    batched : bool
        If true, x has a series in each row, and the function returns an array with an estimate for
        each. No row's estimate may depend on the others.
    standard_error : bool
        If true, the function returns the pair ``(estimate, standard_error)``.
    valid_d : tuple of float
        The range of d in which theory supports it. Using it outside that range gives a warning.
    invariant : bool
        If true, it claims that a change of the series' units alters the estimate only as it alters
        the target. ``longboot check`` tests the claim.

    Returns
    -------
    callable
        The function itself or, if only options were given, the decorator that takes it.

    Examples
    --------
    >>> import numpy as np
    >>> from longboot import plugin
    >>> @plugin.estimator(target="mean", invariant=True)
    ... def trimmed_mean(x, trim=0.1):
    ...     cut = int(trim * x.size)
    ...     return np.sort(x)[cut : x.size - cut].mean()
    """
    aim = as_target(target)
    if aim not in _FUNCTION_TARGETS:
        raise InputError(f"unknown target '{target}'; {suggest(target, _FUNCTION_TARGETS)}")
    base = adapters.FunctionMemoryEstimator if aim.measures_memory else adapters.FunctionEstimator
    traits = {
        "target": aim,
        "batched": batched,
        "gives_se": standard_error,
        "range_of_d": valid_d,
        "follows_units": invariant,
    }
    return _decorate(function, base, 1, traits)


@overload
def statistic(function: F, /) -> F: ...
@overload
def statistic(
    *,
    null: str | Null | Callable[..., bool | None] = ...,
    tail: Tail = ...,
    p_value: Callable[..., Any] | None = ...,
    critical_values: Mapping[float, float | tuple[float, float]] | None = ...,
    batched: bool = ...,
    valid_d: tuple[float, float] = ...,
    invariant: bool = ...,
) -> Decorator[F]: ...
def statistic(
    function: Any = None,
    /,
    *,
    null: str | Null | Callable[..., bool | None] = UNSTATED,
    tail: Tail = "upper",
    p_value: Callable[..., Any] | None = None,
    critical_values: Mapping[float, float | tuple[float, float]] | None = None,
    batched: bool = False,
    valid_d: tuple[float, float] = (-math.inf, math.inf),
    invariant: bool = False,
) -> Any:
    """Register a function of a series as a test statistic.

    The function's name is the kind, and its arguments after the series are settings. That is
    enough for ``bootstrap_test``. For ``asymptotic_test``, give `p_value` or `critical_values`.

    Parameters
    ----------
    function : callable
        ``f(x, **settings)`` returns the statistic for the series x.
    null : {"short_memory", "true_memory", "constant_mean"}, Null or callable, optional
        The hypothesis that it tests. A function takes a DGP's truth, a `Model`, and tells whether
        the hypothesis holds in it; it may also name ``n`` and any of the settings. No hypothesis
        is assumed if this is left out, so no rejection rate is then called a size or a power.
    tail : {"upper", "lower", "both"}
        The values that speak against the null: large ones, small ones, or both.
    p_value : callable, optional
        Takes a value of the statistic, and returns its asymptotic p-value. It may also name ``n``
        and any of the settings.
    critical_values : mapping, optional
        In place of `p_value`, the asymptotic critical value at each significance level, as in
        ``{0.05: 0.463}``. With both tails, each is a pair ``(lower, upper)``.
    batched : bool
        If true, x has a series in each row, and the function returns an array with a value for
        each. `p_value` then takes an array too.
    valid_d : tuple of float
        The range of d in which theory supports it. Using it outside that range gives a warning.
    invariant : bool
        If true, it claims not to depend on the series' units. ``longboot check`` tests the claim.

    Returns
    -------
    callable
        The function itself or, if only options were given, the decorator that takes it.

    Examples
    --------
    >>> import numpy as np
    >>> from longboot import plugin
    >>> @plugin.statistic(null="short_memory")
    ... def largest_partial_sum(x):
    ...     return np.abs(np.cumsum(x - x.mean())).max() / (x.std() * np.sqrt(x.size))
    """
    _refuse_unknown([tail], get_args(Tail), "a statistic cannot have the tail")
    if p_value is not None and critical_values is not None:
        raise InputError("a p_value settles the critical_values; give only one of them")

    def decorate(function: F) -> F:
        offered = ["n", *adapters.argument_names(function, 1)]
        traits: dict[str, Any] = {
            "tail": tail,
            "batched": batched,
            "range_of_d": valid_d,
            "follows_units": invariant,
        }
        if callable(null):
            traits["null_hook"] = Hook.of("null", null, offered, leading=1)
        else:
            traits["null"] = as_null(null)
        if p_value is not None:
            traits["p_value_hook"] = Hook.of("p_value", p_value, offered, leading=1)
        if critical_values is not None:
            traits["critical_table"] = adapters.critical_table(critical_values, tail)
        return _register(function, adapters.FunctionStatistic, 1, traits)

    return _apply(decorate, function)


@overload
def dgp(function: F, /) -> F: ...
@overload
def dgp(*, batched: bool = ..., **truth: float) -> Decorator[F]: ...
def dgp(function: Any = None, /, *, batched: bool = False, **truth: float) -> Any:
    """Register a function that draws a series as a DGP.

    The function's name is the kind, and its arguments after `rng` are settings. Estimates are
    judged against the true d, mean and slope. Each is the value given here, or else the setting of
    that name, or else 0. If a true value follows from a setting of another name, such as d from H,
    subclass `Dgp` and define its ``truth`` instead.

    Parameters
    ----------
    function : callable
        ``f(n, rng, **settings)`` returns a series of length n. All its randomness must come from
        the `numpy.random.Generator` `rng`.
    batched : bool
        If true, ``f(n, count, rng, **settings)`` returns `count` series, one in each row.
    **truth : float
        The true ``d``, ``mean`` or ``slope``.

    Returns
    -------
    callable
        The function itself or, if only options were given, the decorator that takes it.

    Examples
    --------
    >>> from longboot import plugin
    >>> @plugin.dgp(d=1)
    ... def gaussian_walk(n, rng, sigma=1.0):
    ...     return sigma * rng.standard_normal(n).cumsum()
    """
    _refuse_unknown(truth, ["batched", "d", "mean", "slope"], "@plugin.dgp has no option")
    traits = {"batched": batched, "true_values": truth}
    return _decorate(function, adapters.FunctionDgp, 3 if batched else 2, traits)


@overload
def bootstrap(function: F, /) -> F: ...
@overload
def bootstrap(
    *,
    reference: Callable[..., Any] | None = ...,
    null: str | Null | None = ...,
    batched: bool = ...,
) -> Decorator[F]: ...
def bootstrap(
    function: Any = None,
    /,
    *,
    reference: Callable[..., Any] | None = None,
    null: str | Null | None = None,
    batched: bool = False,
) -> Any:
    """Register a function that resamples a series as a bootstrap.

    The function's name is the kind, and its arguments after `rng` are settings. Resampled estimates
    are measured from the estimate on the series. That is wrong for a function that builds its
    resamples on values of its own, such as its own estimate of d, and it must give `reference`.

    With neither `reference` nor `null`, the kind also gets the setting ``prefilter``. With a
    prefilter, the function sees the fractionally differenced series, centred and scaled to unit
    variance, and its resamples are integrated back.

    Parameters
    ----------
    function : callable
        ``f(x, rng, **settings)`` returns a resample as long as the series x. All its randomness
        must come from the `numpy.random.Generator` `rng`.
    reference : callable, optional
        Takes the series, and may name any of the settings. It returns what is true of that series'
        resamples: their d; or a dict by target, such as ``{"d": 0.3, "mean": 0}``; or a `Model`.
        It is called once for each series, and `function` gets its result if it has an argument
        ``reference``. If `function` has an argument ``null_d``, it must give its resamples that d
        whenever it is not None.
    null : {"short_memory", "true_memory", "constant_mean"} or Null, optional
        The hypothesis that its resamples always satisfy.
    batched : bool
        If true, ``f(x, count, rng, **settings)`` returns `count` resamples, one in each row.

    Returns
    -------
    callable
        The function itself or, if only options were given, the decorator that takes it.

    Examples
    --------
    >>> from longboot import plugin
    >>> @plugin.bootstrap(null="short_memory")
    ... def permutation(x, rng):
    ...     return rng.permutation(x)
    """
    leading = 3 if batched else 2
    if reference is None and null is None:
        return _decorate(function, adapters.FunctionBootstrap, leading, {"batched": batched})

    def decorate(function: F) -> F:
        traits: dict[str, Any] = {"batched": batched}
        if null is not None:
            traits["stated_null"] = as_null(null)
        if reference is not None:
            names = adapters.argument_names(function, leading)
            settings = [name for name in names if name != "reference"]
            traits["supplied"] = ("reference",) if "reference" in names else ()
            traits["reference_hook"] = Hook.of("reference", reference, settings, leading=1)
        return _register(function, adapters.FunctionModelBootstrap, leading, traits)

    return _apply(decorate, function)


@overload
def inference(function: F, /) -> F: ...
@overload
def inference(*, gives: Literal["interval", "p_value", "estimate"] = ...) -> Decorator[F]: ...
def inference(function: Any = None, /, *, gives: str = "interval") -> Any:
    """Register a function that gives an interval, a p-value or a corrected estimate.

    The function's name is the kind. It is called once for each series, and asks for its inputs by
    naming them as arguments:

    - ``x``: the series;
    - ``estimate`` and ``se``: the estimate, and the standard error that theory gives;
    - ``resampled``: the estimates on the resamples, so the inference then needs a bootstrap;
    - ``reference``: the value that the resampled estimates are measured from.

    Its other arguments are settings. An interval always has the setting ``level``, and a test has
    ``alpha``, ``h0`` and ``alternative``; the function names those that it needs.

    Parameters
    ----------
    function : callable
        Returns ``(lower, upper)``, a p-value or an estimate, as `gives` says.
    gives : {"interval", "p_value", "estimate"}
        What it returns, which decides the metrics of its cells.

    Returns
    -------
    callable
        The function itself or, if only options were given, the decorator that takes it.

    Examples
    --------
    >>> import numpy as np
    >>> from longboot import plugin
    >>> @plugin.inference
    ... def equal_radius(estimate, resampled, reference, level):
    ...     radius = np.quantile(np.abs(resampled - reference), level)
    ...     return estimate - radius, estimate + radius
    """
    _refuse_unknown([gives], adapters.INFERENCES, "an inference cannot give")

    def decorate(function: F) -> F:
        parameters = inspect.signature(function).parameters
        inputs = tuple(name for name in parameters if name in adapters.EVIDENCE)
        traits = {
            "fields": inputs,
            "needs_resamples": "resampled" in inputs,
            "needs_standard_error": "se" in inputs,
        }
        return _register(function, adapters.INFERENCES[gives], len(inputs), traits)

    return _apply(decorate, function)


def metric(function: F, /) -> F:
    """Register a function of a cell's records as a metric.

    The function's name is the kind. A config lists it under ``metrics``, and each cell that has
    the fields that it asks for then gets a row of that name.

    Parameters
    ----------
    function : callable
        Its arguments are any of ``estimate``, ``truth``, ``lower``, ``upper`` and ``p_value``. Each
        is an array over the replications that did not fail. It returns a value for each
        replication, which are averaged, or else one number, whose MCSE then comes from resampling
        the replications.

    Returns
    -------
    callable
        The function itself.

    Examples
    --------
    >>> import numpy as np
    >>> from longboot import plugin
    >>> @plugin.metric
    ... def absolute_error(estimate, truth):
    ...     return np.abs(estimate - truth)
    """
    inputs = tuple(inspect.signature(function).parameters)
    _refuse_unknown(inputs, adapters.RECORD_FIELDS, "a metric cannot ask for")
    return _register(function, adapters.FunctionMetric, len(inputs), {"fields": inputs})


def _refuse_unknown(names: Iterable[str], known: Collection[str], complaint: str) -> None:
    unknown = [name for name in names if name not in known]
    if unknown:
        raise InputError(f"{complaint} '{unknown[0]}'; {suggest(unknown[0], known)}")


def _decorate(function: Any, base: type[Component], leading: int, traits: dict[str, Any]) -> Any:
    """Register a function and return it or, if there is none yet, return the decorator."""
    return _apply(lambda function: _register(function, base, leading, traits), function)


def _register(function: F, base: type[Component], leading: int, traits: dict[str, Any]) -> F:
    FunctionProvider(function, base, leading, traits).register()
    return function


def _apply(decorate: Decorator[Any], function: Any) -> Any:
    """Decorate a function or, if the decorator was called with options alone, return it."""
    if function is None:
        return decorate
    if not callable(function):
        raise InputError(f"a decorator's options must be named; write {function!r} as name=value")
    return decorate(function)
