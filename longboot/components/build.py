"""From a kind and its settings to a component, with every fault reported at once."""

import functools
import typing
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from longboot.components.base import REGISTRY, Component
from longboot.components.plugins import load_installed_plugins
from longboot.components.settings import format_setting, quote_value
from longboot.errors import InputError, suggest

C = TypeVar("C", bound=Component)
_BOUNDS = {
    "greater_than": "above",
    "greater_than_equal": "at least",
    "less_than": "below",
    "less_than_equal": "at most",
}


@dataclass(frozen=True)
class Fault:
    path: tuple[str, ...]
    """The keys that lead from the component to the bad value."""
    message: str


class SettingsError(InputError):
    def __init__(self, slot: str, faults: list[Fault]) -> None:
        super().__init__(
            "\n".join(f"{'.'.join((slot, *fault.path))}: {fault.message}" for fault in faults)
        )
        self.faults = faults


def build(family: type[C], spec: object, n: int) -> C:
    """The component of a family that `spec` describes: a kind, or a mapping with a `kind` and settings."""
    faults: list[Fault] = []
    component = _build(family, spec, n, (), faults)
    if component is None:
        raise SettingsError(family.slot, faults)
    return component


@functools.cache
def held_families(kind: type[Component]) -> dict[str, type[Component]]:
    """The settings of a kind that are themselves components, with the family of each."""
    return {
        key: option
        for key, field in kind.model_fields.items()
        for option in (field.annotation, *typing.get_args(field.annotation))
        if isinstance(option, type)
        and typing.get_origin(option) is None
        and issubclass(option, Component)
    }


def kinds_of(family: type[C]) -> dict[str, type[C]]:
    return {
        name: kind
        for name, kind in sorted(REGISTRY[family.slot].items())
        if issubclass(kind, family)
    }


def _build(
    family: type[C], spec: object, n: int, path: tuple[str, ...], faults: list[Fault]
) -> C | None:
    if isinstance(spec, family):
        return spec
    given = dict(spec) if isinstance(spec, Mapping) else {"kind": spec}
    try:
        kind = _find_kind(family, given.pop("kind", None))
    except ValueError as error:
        faults.append(Fault((*path, "kind") if isinstance(spec, Mapping) else path, str(error)))
        return None

    before = len(faults)
    fields = kind.model_fields
    for key in [key for key in given if key not in fields]:
        fix = (
            "write a decimal with a point, and a list as [a, b]"
            if key[:1].isdigit()
            else suggest(key, fields)
        )
        faults.append(Fault((*path, key), f"{kind.kind} has no setting '{key}'; {fix}"))
        del given[key]
    for key, held in held_families(kind).items():
        if (inner := given.get(key, fields[key].default)) is not None and (
            key in given or not fields[key].is_required()
        ):
            given[key] = _build(held, inner, n, (*path, key), faults)
    try:
        component = kind.model_validate(given, context={"n": n})
    except ValidationError as error:
        reported = {fault.path[len(path)] for fault in faults[before:]}
        for detail in error.errors():
            key = str(detail["loc"][0]) if detail["loc"] else "kind"
            if key not in reported:
                faults.append(Fault((*path, key), _explain(detail, kind)))
                reported.add(key)
        faults += [
            Fault((*path, key), message)
            for key, message in _check_the_rest(kind, given, reported, n)
        ]
        return None
    bad = {fault.path[len(path)] for fault in faults[before:]} & fields.keys()
    joint = _check_the_rest(kind, given, bad, n) if bad else component.check(n)
    faults += [Fault((*path, key), message) for key, message in joint]
    for key, field in fields.items():
        written = given.get(key, field.default)
        if isinstance(written, str) and type(getattr(component, key)) is int:
            component.rules[key] = written.strip()
    return component if len(faults) == before else None


def _check_the_rest(
    kind: type[C], given: dict[str, Any], bad: set[str], n: int
) -> Iterator[tuple[str, str]]:
    """The faults that `check` finds before it first reads one of the bad settings."""
    partial = kind.model_construct()
    vars(partial).clear()
    for key in kind.model_fields.keys() - bad:
        written = given.get(key, kind.model_fields[key].default)
        vars(partial)[key] = _validator(kind, key).validate_python(written, context={"n": n})
    with suppress(AttributeError):
        yield from partial.check(n)


@functools.cache
def _validator(kind: type[Component], key: str) -> TypeAdapter[Any]:
    field = kind.model_fields[key]
    annotation: Any = (
        Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    )
    return TypeAdapter(annotation)


def _find_kind(family: type[C], name: object) -> type[C]:
    known = REGISTRY[family.slot]
    if isinstance(name, str) and name not in known:
        load_installed_plugins()
    if isinstance(name, str) and name in known and issubclass(kind := known[name], family):
        return kind
    kinds = kinds_of(family)
    if name is None:
        raise ValueError(f"no kind is given; add 'kind:' with one of {', '.join(kinds)}")
    if isinstance(name, str) and name in known:
        raise ValueError(f"{name} cannot be used here; choose from {', '.join(kinds)}")
    raise ValueError(f"unknown {family.slot} {quote_value(name)}; {suggest(name, kinds)}")


def _explain(detail: ErrorDetails, kind: type[Component]) -> str:
    """One of pydantic's errors in longboot's words."""
    context: dict[str, Any] = detail.get("ctx", {})
    value = quote_value(detail["input"])
    match detail["type"]:
        case "value_error":
            return str(context["error"])
        case "missing":
            return f"{kind.kind} needs this setting; add it"
        case "literal_error":
            return f"{value} is not a choice; use {context['expected']}"
        case "bool_parsing" | "bool_type":
            return f"expected true or false, not {value}"
        case bound if bound in _BOUNDS:
            return f"{value} is out of range; use a value {_BOUNDS[bound]} {format_setting(*context.values())}"
    return f"{value} cannot be used; {detail['msg'].replace('Input', 'it')}"
