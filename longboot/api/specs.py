"""From the ways in which Python names a component to what the gate takes."""

import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from longboot.api.arguments import is_function, plain, registered_kind
from longboot.api.functions import Usage, function_estimator
from longboot.config import axes
from longboot.config.document import Problems
from longboot.errors import InputError
from longboot.estimators import Estimator

Spec: TypeAlias = str | Mapping[str, Any] | Callable[..., Any]
"""Such as ``"gph:m=20"``, ``{"kind": "gph", "m": 20}`` or a function."""

_MOST_CHOICES = 1000
_WITH_SETTINGS = re.compile(r"\w+:\s*\w+\s*=.*")


def read_specs(specs: Any, slot: str, usage: Usage | None = None) -> list[Any]:
    """Return a description of each component that an argument names.

    Parameters
    ----------
    specs : spec, list of specs, or None
        Within a string or a dict, a list is an axis, as it is in a config.
    slot : str
        The family of the components, such as "estimator".
    usage : Usage, optional
        What the estimators are for, which helps to tell what a plain function estimates.
    """
    if specs is None:
        return []
    if isinstance(specs, list | tuple):
        return [found for spec in specs for found in read_specs(spec, slot, usage)]
    if isinstance(specs, str):
        return _parse(specs, slot)
    if slot == Estimator.slot and (own := _as_own_estimator(specs, usage)):
        return [own]
    written = plain(_with_own_estimators(specs), slot)
    if (size := axes.size(written)) > _MOST_CHOICES:
        raise InputError(
            f"the {slot} lists {size:,} choices, over the limit of {_MOST_CHOICES}; give fewer"
        )
    problems = Problems(f"the {slot}")
    choices = axes.choices(written, 0, slot, problems)
    problems.raise_if_any()
    return [choice.value for choice in choices]


def read_spec(
    spec: Any, slot: str, settings: Mapping[str, Any] | None = None, usage: Usage | None = None
) -> Any:
    """Return the description of the one component that a spec and its keyword settings name.

    In a keyword, a list is a polynomial and not an axis. The rest is as for `read_specs`.
    """
    settings = settings or {}
    if slot == Estimator.slot and _names_own_function(spec):
        return _as_own_estimator(with_settings(spec, settings), usage)
    specs = read_specs(spec, slot)
    if not specs:
        raise InputError(f"no {slot} is given; name one")
    if len(specs) > 1:
        raise InputError(
            f"the {slot} names {len(specs)} choices, as a list in it is an axis; give one, and "
            "write an AR(2) there as ar=[[0.2,0.7]]"
        )
    keywords = {key: _keyword_value(value) for key, value in settings.items()}
    return with_settings(specs[0], keywords) if keywords else specs[0]


def _parse(text: str, slot: str) -> list[Any]:
    try:
        return [_without_lines(spec) for spec in axes.parse_spec(text, slot, _MOST_CHOICES)]
    except InputError as error:  # The parser names a flag, and the caller may have none.
        raise InputError(re.sub("^--", "the ", str(error))) from None


def _without_lines(spec: Any) -> Any:
    """Drop the parser's line numbers, which in an argument would only confuse."""
    if not isinstance(spec, Mapping):
        return spec
    return {key: _without_lines(value) for key, value in spec.items()}


def with_settings(spec: Any, settings: Mapping[str, Any]) -> dict[str, Any]:
    """Return a spec as a dict with further settings, none of which it may have already."""
    written = dict(spec) if isinstance(spec, Mapping) else {"kind": spec}
    for key in sorted(written.keys() & settings.keys()):
        raise InputError(f"the setting '{key}' is given twice; remove one of them")
    return written | dict(settings)


def _keyword_value(value: Any) -> Any:
    """Return a keyword's value as a setting: a number, a polynomial or a component."""
    if own := _as_own_estimator(value):
        return own
    if isinstance(value, Mapping):
        return {str(key): _keyword_value(item) for key, item in value.items()}
    if isinstance(value, str) and _WITH_SETTINGS.fullmatch(value):
        return read_spec(value, "setting")
    value = plain(value)
    return tuple(value) if isinstance(value, list) else value


def _with_own_estimators(spec: Any) -> Any:
    """Replace each plain function among a dict's settings, such as a prefilter, by an estimator."""

    def replaced(setting: Any) -> Any:
        if isinstance(setting, list | tuple):
            return [replaced(item) for item in setting]
        return _as_own_estimator(setting) or _with_own_estimators(setting)

    if not isinstance(spec, Mapping):
        return spec
    return {key: value if key == "kind" else replaced(value) for key, value in spec.items()}


def _names_own_function(spec: Any) -> bool:
    """Tell whether a spec's kind is a function that no decorator has made an estimator."""
    kind = spec.get("kind") if isinstance(spec, Mapping) else spec
    is_plain = is_function(kind) and not isinstance(kind, type)
    return is_plain and registered_kind(kind, Estimator.slot) is None


def _as_own_estimator(spec: Any, usage: Usage | None = None) -> Estimator | None:
    if not _names_own_function(spec):
        return None
    settings = with_settings(spec, {})
    return function_estimator(settings.pop("kind"), settings, usage)
