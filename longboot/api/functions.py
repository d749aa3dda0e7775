"""A plain function as an estimator or a statistic, for one call. It is never registered."""

import functools
import inspect
import math
import uuid
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any, get_args

import numpy as np
from pydantic import create_model

from longboot.components.base import REGISTRY
from longboot.errors import InputError, suggest, warn
from longboot.estimators import Estimator
from longboot.numerics import Floats
from longboot.plugin.adapters import FunctionEstimator, FunctionMemoryEstimator, FunctionStatistic
from longboot.statistics.base import Statistic, Tail
from longboot.statistics.nulls import UNSTATED, Null, as_null
from longboot.targets import MEAN, MEMORY, SLOPE, Target

_OTHER = Target("estimate")
"""Stands for anything else. Its resampled estimates are measured from the original one."""
_TARGETS = {str(target): target for target in (MEMORY, MEAN, SLOPE)} | {"other": _OTHER}


@dataclass(frozen=True)
class Usage:
    """The series on which an estimator's result will be reported, and whether it is resampled."""

    series: Floats
    resampled: bool


def function_estimator(
    function: Callable[..., Any], settings: Mapping[str, Any], usage: Usage | None = None
) -> Estimator:
    """Return an estimator that calls a function on each series.

    Parameters
    ----------
    function : callable
        Takes a series, and returns a number.
    settings : mapping
        The function's keyword arguments, and perhaps the `target` that it estimates.
    usage : Usage, optional
        What the estimator is for. Without it, an unstated target is d, as a prefilter's must be.
    """
    name, bound = _bound(function, settings, reserved=["target"])
    if "target" in settings:
        target = _stated_target(settings["target"])
    else:
        target = MEMORY if usage is None else _guessed_target(bound, name, usage)
    base = FunctionMemoryEstimator if target.measures_memory else FunctionEstimator
    return _unregistered(base, name, bound, target=target, gives_se=False)


def function_statistic(function: Callable[..., Any], settings: Mapping[str, Any]) -> Estimator:
    """Return a statistic that calls a function on each series.

    `settings` holds the function's keyword arguments, and perhaps the test's `null` and `tail`.
    """
    name, bound = _bound(function, settings, reserved=["null", "tail"])
    null, tail = settings.get("null", UNSTATED), settings.get("tail", Statistic.tail)
    if tail not in get_args(Tail):
        raise InputError(f"unknown tail {tail!r}; {suggest(tail, get_args(Tail))}")
    null = as_null(null if isinstance(null, Null) else str(null))
    return _unregistered(FunctionStatistic, name, bound, null=null, tail=tail)


def _bound(
    function: Callable[..., Any], settings: Mapping[str, Any], reserved: Collection[str]
) -> tuple[str, Callable[[Floats], Any]]:
    """Return a function's name, and the function with the settings that are not reserved."""
    name = getattr(getattr(function, "func", function), "__name__", "function").strip("<>")
    keywords = {key: value for key, value in settings.items() if key not in reserved}
    _check_signature(function, name, keywords)
    return name, functools.partial(function, **keywords)


def _unregistered(
    base: type[Estimator], name: str, function: Callable[[Floats], Any], **traits: Any
) -> Estimator:
    kind = create_model(name, __base__=base)
    traits |= {
        "kind": f"own_{name}" if name in REGISTRY[base.slot] else name,
        "revision": uuid.uuid4().hex,  # Two functions of one name must never share estimates.
        "function": staticmethod(function),
        "arguments": (),
        "range_of_d": (-math.inf, math.inf),
    }
    for trait, value in traits.items():
        setattr(kind, trait, value)
    return kind()


def _check_signature(function: Callable[..., Any], name: str, keywords: Mapping[str, Any]) -> None:
    try:
        inspect.signature(function).bind("x", **keywords)
    except ValueError:
        pass  # Some compiled functions do not publish a signature.
    except TypeError as error:
        raise InputError(
            f"your function {name} cannot be called with a series and these settings: {error}"
        ) from None


def _stated_target(name: object) -> Target:
    if not isinstance(name, str) or name not in _TARGETS:
        raise InputError(f"unknown target {name!r}; {suggest(name, _TARGETS)}")
    return _TARGETS[name]


def _guessed_target(function: Callable[[Floats], Any], name: str, usage: Usage) -> Target:
    """Rule out d if the function's value depends on the units, and otherwise assume it.

    The assumption changes numbers only under a bootstrap, and is then announced.
    """
    original, rescaled = (function(scale * usage.series) for scale in (1, 4))
    if np.asarray(original).dtype.kind not in "fiub":
        return _OTHER  # The estimator will refuse this result in its own words.
    if not np.allclose(original, rescaled, rtol=0.01, atol=0, equal_nan=True):
        return _OTHER
    if usage.resampled:
        warn(
            f"your function {name} is taken to estimate d, which decides what its resamples are "
            'measured from; confirm that with the setting target="d", or give target="other"'
        )
    return MEMORY
