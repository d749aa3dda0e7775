"""The ways in which a config may write a setting, in words and as JSON Schema, read from its declared type."""

import types
import typing
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic.fields import FieldInfo

from longboot.components.base import Component
from longboot.components.settings import Polynomial, Probability, SizeOf, format_setting

Schema = dict[str, Any]

RANGE: Schema = {"type": "string", "pattern": r"^-?\d+ *\.\. *-?\d+$"}
_RULE: Schema = {
    "type": "string",
    "pattern": r"^[\w .,+*/^()-]+$",
    "not": {"pattern": "^[A-Za-z_]{2,}$"},
}
_BOUNDS = {
    "gt": ("above", "exclusiveMinimum"),
    "ge": ("at least", "minimum"),
    "lt": ("below", "exclusiveMaximum"),
    "le": ("at most", "maximum"),
}


@dataclass(frozen=True)
class Form:
    words: str
    schema: Schema
    """Of one value, not of an axis."""


def forms_of(field: FieldInfo) -> list[Form]:
    return list(_forms(field.annotation, field.metadata))


def written_default(field: FieldInfo) -> Any:
    """The default as a config would write it, or None if there is none."""
    value = None if field.is_required() else field.get_default(call_default_factory=True)
    if isinstance(value, Component):
        return str(value)
    if isinstance(value, tuple):
        return [list(value)] if value else 0
    return value if isinstance(value, str | int | float | dict | None) else format_setting(value)


def _forms(annotation: Any, marks: Sequence[Any]) -> Iterator[Form]:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Annotated:
        inner = [mark for extra in arguments[1:] for mark in getattr(extra, "metadata", [extra])]
        yield from _forms(arguments[0], [*inner, *marks])
    elif origin in (typing.Union, types.UnionType):
        for option in arguments:
            yield from _forms(option, marks)
    elif origin is Literal:
        yield from (Form(format_setting(word), {"const": word}) for word in arguments)
    elif annotation is types.NoneType:
        yield Form("", {"type": "null"})
    elif annotation is bool:
        yield Form("true or false", {"type": "boolean"})
    elif annotation is str:
        yield Form("text", {"type": "string"})
    elif annotation in (int, float):
        yield from _numbers(annotation is int, marks)
    elif origin is tuple:
        several = {"type": "array", "items": {"anyOf": [{"type": "number"}, RANGE]}}
        if _is_marked(marks, Polynomial):
            yield Form("a number", {"type": "number"})
        yield Form("a list inside a list", several)
    else:
        yield Form(getattr(annotation, "__name__", "any value"), {})


def _numbers(whole: bool, marks: Sequence[Any]) -> Iterator[Form]:
    bounds = {
        name: getattr(mark, name) for mark in marks for name in _BOUNDS if hasattr(mark, name)
    }
    size = next((mark for mark in marks if isinstance(mark, SizeOf)), None)
    if size:
        bounds["ge"] = size.least
    if _is_marked(marks, Probability):
        bounds |= {"gt": 0, "lt": 1}
    limits = " and ".join(
        f"{_BOUNDS[name][0]} {format_setting(bound)}" for name, bound in bounds.items()
    )
    yield Form(
        ("a whole number" if whole else "a number") + (f" ({limits})" if limits else ""),
        {"type": "integer" if whole else "number"}
        | {_BOUNDS[name][1]: bound for name, bound in bounds.items()},
    )
    yield Form("a rule in n", _RULE) if size else Form("", RANGE)


def _is_marked(marks: Sequence[Any], alias: Any) -> bool:
    return alias.__metadata__[0] in marks
