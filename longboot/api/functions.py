"""A plain function as an estimator, for one call. It is never registered."""

import functools
import inspect
import math
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import create_model

from longboot.components.base import REGISTRY
from longboot.errors import InputError, suggest, warn
from longboot.estimators import Estimator
from longboot.numerics import Floats
from longboot.plugin.adapters import FunctionEstimator, FunctionMemoryEstimator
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
    name = getattr(getattr(function, "func", function), "__name__", "function").strip("<>")
    keywords = {key: value for key, value in settings.items() if key != "target"}
    _check_signature(function, name, keywords)
    bound = functools.partial(function, **keywords)
    if "target" in settings:
        target = _stated_target(settings["target"])
    else:
        target = MEMORY if usage is None else _guessed_target(bound, name, usage)

    base = FunctionMemoryEstimator if target.measures_memory else FunctionEstimator
    kind = create_model(name, __base__=base)
    traits = {
        "kind": f"own_{name}" if name in REGISTRY[Estimator.slot] else name,
        "revision": uuid.uuid4().hex,  # Two functions of one name must never share estimates.
        "function": staticmethod(bound),
        "arguments": (),
        "target": target,
        "gives_se": False,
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
