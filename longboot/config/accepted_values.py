"""The values that a setting accepts, in words and as JSON Schema, from its declared type."""

import types
import typing
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic.fields import FieldInfo

from longboot.components.base import Component
from longboot.components.rule_settings import takes_real_rule
from longboot.components.settings import Polynomial, Probability, SizeOf, format_setting

Schema = dict[str, Any]

RANGE: Schema = {"type": "string", "pattern": r"^-?\d+ *\.\. *-?\d+$"}
"""A range of whole numbers, such as ``1..12``."""
_RULE: Schema = {
    "type": "string",
    "pattern": r"^[\w .,+*/^()-]+$",
    "not": {"pattern": "^[A-Za-z_]{2,}$"},
}
_REAL_RULE: Schema = {"allOf": [_RULE, {"pattern": r"\bn\b"}]}
_BOUNDS = {
    "gt": ("above", "exclusiveMinimum"),
    "ge": ("at least", "minimum"),
    "lt": ("below", "exclusiveMaximum"),
    "le": ("at most", "maximum"),
}


@dataclass(frozen=True)
class AcceptedValue:
    """One way in which a config may write a setting."""

    description: str
    """Its description in the manual. It is empty if the manual does not list it."""
    schema: Schema
    """The JSON Schema of a single such value, as opposed to an axis of them."""


def accepted_values(field: FieldInfo) -> list[AcceptedValue]:
    """Return each way in which a config may write the setting that a field declares."""
    values = list(_of_type(field.annotation, field.metadata))
    return [*values, AcceptedValue("", _REAL_RULE)] if takes_real_rule(field) else values


def written_default(field: FieldInfo) -> Any:
    """Return a field's default as a config would write it, or None if it has none."""
    value = None if field.is_required() else field.get_default(call_default_factory=True)
    if isinstance(value, Component):
        return str(value)
    if isinstance(value, tuple):
        return [list(value)] if value else 0
    return value if isinstance(value, str | int | float | dict | None) else format_setting(value)


def _of_type(annotation: Any, metadata: Sequence[Any]) -> Iterator[AcceptedValue]:
    """Yield the values that a type accepts, given the metadata of the annotations around it."""
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        inner: list[Any] = []
        for extra in arguments[1:]:
            inner += getattr(extra, "metadata", [extra])  # A Field holds its bounds in `metadata`.
        yield from _of_type(arguments[0], [*inner, *metadata])
    elif origin in (typing.Union, types.UnionType):
        for option in arguments:
            yield from _of_type(option, metadata)
    elif origin is Literal:
        yield from (AcceptedValue(format_setting(word), {"const": word}) for word in arguments)
    elif annotation is types.NoneType:
        yield AcceptedValue("", {"type": "null"})
    elif annotation is bool:
        yield AcceptedValue("true or false", {"type": "boolean"})
    elif annotation is str:
        yield AcceptedValue("text", {"type": "string"})
    elif annotation in (int, float):
        yield from _numbers(annotation is int, metadata)
    elif origin is dict:
        yield AcceptedValue("a mapping", {"type": "object"})
    elif origin is tuple:
        items = [{"type": "number"}, RANGE, *([_REAL_RULE] if float in arguments else [])]
        several = {"type": "array", "items": {"anyOf": items}}
        if _has_type(metadata, Polynomial):
            yield AcceptedValue("a number", {"type": "number"})
        yield AcceptedValue("a list inside a list", several)
    else:
        yield AcceptedValue(getattr(annotation, "__name__", "any value"), {})


def _numbers(whole: bool, metadata: Sequence[Any]) -> Iterator[AcceptedValue]:
    """Yield a number within its bounds, and then the rule or range that may stand for it."""
    bounds: dict[str, Any] = {}
    for item in metadata:
        bounds |= {name: getattr(item, name) for name in _BOUNDS if hasattr(item, name)}
    size = next((item for item in metadata if isinstance(item, SizeOf)), None)
    if size:
        bounds["ge"] = size.least
    if _has_type(metadata, Probability):
        bounds |= {"gt": 0, "lt": 1}

    schema: Schema = {"type": "integer" if whole else "number"}
    limits = []
    for name, bound in bounds.items():
        words, keyword = _BOUNDS[name]
        limits.append(f"{words} {format_setting(bound)}")
        schema[keyword] = bound
    noun = "a whole number" if whole else "a number"
    yield AcceptedValue(f"{noun} ({' and '.join(limits)})" if limits else noun, schema)
    yield AcceptedValue("a rule in n", _RULE) if size else AcceptedValue("", RANGE)


def _has_type(metadata: Sequence[Any], alias: Any) -> bool:
    """Tell whether a setting was declared with an annotated type, such as `Probability`."""
    return alias.__metadata__[0] in metadata
