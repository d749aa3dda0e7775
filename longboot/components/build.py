"""Building a component from a kind and its settings, with every fault reported at once."""

import functools
import inspect
import typing
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from longboot.components.base import BUILT_INS, REGISTRY, Component, is_built_in
from longboot.components.labels import NOMINAL_LEVELS
from longboot.components.plugins import load_installed_plugins, try_installed_plugins
from longboot.components.rule_settings import resolved, rules_in, takes_real_rule
from longboot.components.rules import value_or_nan
from longboot.components.settings import format_setting, quote_value
from longboot.components.shadowing import BUILT_IN_PREFIX, announce, is_shadowed
from longboot.errors import InputError, suggest, warn

C = TypeVar("C", bound=Component)
_BOUNDS = {
    "greater_than": "above",
    "greater_than_equal": "at least",
    "less_than": "below",
    "less_than_equal": "at most",
}


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a component's settings."""

    path: tuple[str, ...]
    """The keys that lead from the component to the bad value."""
    message: str


class SettingsError(InputError):
    """A component cannot be built. The attribute `faults` holds every reason."""

    def __init__(self, slot: str, faults: list[Fault]) -> None:
        super().__init__(
            "\n".join(f"{'.'.join((slot, *fault.path))}: {fault.message}" for fault in faults)
        )
        self.faults = faults


def build(family: type[C], spec: object, n: int) -> C:
    """Build the component that a specification describes.

    Parameters
    ----------
    family : type
        The base class that it must have, such as `Estimator`.
    spec : str, mapping or Component
        A kind, or a mapping with a ``kind`` and settings. A component is returned as it is.
    n : int
        The length of the series, at which rules are resolved and settings are checked.

    Raises
    ------
    SettingsError
        With every fault in the specification.
    """
    faults: list[Fault] = []
    component = _build(family, spec, n, (), faults)
    if component is None:
        raise SettingsError(family.slot, faults)
    return component


def rebuilt(component: C, n: int) -> C:
    """Return a component with its rules resolved, and its settings checked, at another length.

    Raises
    ------
    SettingsError
        If a setting does not fit that length.
    """
    given: dict[str, Any] = component.settings()
    faults: list[Fault] = []
    # A polynomial keeps its coefficients, as its label cannot be read back.
    given |= {key: rule for key, rule in component.rules.items() if type(given[key]) is not tuple}
    _resolve_real_rules(type(component), given, n, faults)
    for key, held in component.settings().items():
        if isinstance(held, Component):
            try:
                given[key] = rebuilt(held, n)
            except SettingsError as error:
                faults += [Fault((key, *fault.path), fault.message) for fault in error.faults]
    again = None if faults else _validate(type(component), given, n, faults)
    if again is None or faults:
        raise SettingsError(component.slot, faults)
    again.rules.update(component.rules)
    return again


@functools.cache
def held_families(kind: type[Component]) -> dict[str, type[Component]]:
    """Return the family of each setting that is itself a component, by the setting's key."""
    families = {}
    for key, field in kind.model_fields.items():
        options: list[Any] = [field.annotation, *typing.get_args(field.annotation)]
        for option in options:
            is_plain_class = isinstance(option, type) and typing.get_origin(option) is None
            if is_plain_class and issubclass(option, Component):
                families[key] = option
    return families


def kinds_of(family: type[C]) -> dict[str, type[C]]:
    """Return the registered classes of a family by their kinds, in alphabetical order."""
    return {
        name: kind
        for name, kind in sorted(REGISTRY[family.slot].items())
        if issubclass(kind, family)
    }


def as_built_in(family: type[Component], spec: Any, sparingly: bool = False) -> Any:
    """Return a specification that means longboot's own kinds, whatever plugins are loaded.

    Code that chooses a method by its name passes the name through here. With `sparingly`, only the
    names that plugins have taken so far are changed, as suits a config that a user will read.
    """
    if isinstance(spec, str):
        is_safe = sparingly and not is_shadowed(family.slot, spec)
        return spec if is_safe else BUILT_IN_PREFIX + spec
    if not isinstance(spec, Mapping):
        return spec
    families = held_families(BUILT_INS[family.slot][spec["kind"]]) | {"kind": family}
    return {
        key: as_built_in(families[key], value, sparingly) if key in families else value
        for key, value in spec.items()
    }


def _build(
    family: type[C], spec: object, n: int, path: tuple[str, ...], faults: list[Fault]
) -> C | None:
    """Return the component at `path`, or add to `faults` and return None."""
    if isinstance(spec, family):
        return spec
    given = dict(spec) if isinstance(spec, Mapping) else {"kind": spec}
    try:
        kind = find_kind(family, given.pop("kind", None))
    except ValueError as error:
        faults.append(Fault((*path, "kind") if isinstance(spec, Mapping) else path, str(error)))
        return None

    own_faults = _remove_unknown_settings(kind, given)
    _build_held_components(kind, given, n, own_faults)
    rules = _resolve_real_rules(kind, given, n, own_faults)
    component = _validate(kind, given, n, own_faults)
    for fault in own_faults:
        rule = rules.get(fault.path[0])
        origin = f"with {rule} at n={n}, " if rule else ""
        faults.append(Fault((*path, *fault.path), origin + fault.message))
    if component is None or own_faults:
        return None
    component.rules.update(rules | _size_rules(component, given, n))
    return component


def _remove_unknown_settings(kind: type[Component], given: dict[str, Any]) -> list[Fault]:
    """Take the keys that the kind does not have out of `given`, and return a fault for each."""
    faults = []
    for key in [key for key in given if key not in kind.model_fields]:
        if key[:1].isdigit():  # YAML reads {d: 0,4} as the keys d and 4.
            fix = "write a decimal with a point, and a list as [a, b]"
        else:
            fix = suggest(key, kind.model_fields)
        faults.append(Fault((key,), f"{kind.kind} has no setting '{key}'; {fix}"))
        del given[key]
    return faults


def _build_held_components(
    kind: type[Component], given: dict[str, Any], n: int, faults: list[Fault]
) -> None:
    """Replace each specification in `given`, or its default, by the component that it describes."""
    for key, family in held_families(kind).items():
        field = kind.model_fields[key]
        if key not in given and field.is_required():
            continue
        spec = given[key] if key in given else _default_spec(kind, key)
        if spec is not None:
            given[key] = _build(family, spec, n, (key,), faults)


def _default_spec(kind: type[Component], key: str) -> object:
    """Return the default of a setting that holds a component. A built-in's names only built-ins."""
    default = kind.model_fields[key].default
    owner = next((base for base in kind.__mro__ if key in inspect.get_annotations(base)), kind)
    is_ours = issubclass(owner, Component) and is_built_in(owner)
    return as_built_in(held_families(kind)[key], default) if is_ours else default


def _resolve_real_rules(
    kind: type[Component], given: dict[str, Any], n: int, faults: list[Fault]
) -> dict[str, str]:
    """Put the value of each real-valued setting's rule in `given`, and return the rules' text."""
    rules = {}
    for key, field in kind.model_fields.items():
        written = given.get(key, field.default)
        if not (rules_in(written, field) and takes_real_rule(field)):
            continue
        try:
            if f"{kind.slot}_{key}" in NOMINAL_LEVELS:
                raise ValueError("a nominal level cannot be a rule in n; give a number")
            given[key] = resolved(written, n)
            rules[key] = format_setting(written).strip()
        except ValueError as error:
            faults.append(Fault((key,), str(error)))
    return rules


def _validate(kind: type[C], given: dict[str, Any], n: int, faults: list[Fault]) -> C | None:
    """Check each setting and then their combination. A setting gets no second fault of its own."""
    bad_keys = {fault.path[0] for fault in faults}
    try:
        component = kind.model_validate(given, context={"n": n})
    except ValidationError as error:
        component = None
        for detail in error.errors():
            key = str(detail["loc"][0]) if detail["loc"] else "kind"
            if key not in bad_keys:
                faults.append(Fault((key,), _explain(detail, kind)))
                bad_keys.add(key)
    if component is None or bad_keys & kind.model_fields.keys():
        joint_faults = _check_good_settings(kind, given, bad_keys, n)
    else:
        joint_faults = component.check(n)
    faults += [Fault((key,), message) for key, message in joint_faults]
    return component


def _size_rules(component: Component, given: dict[str, Any], n: int) -> dict[str, str]:
    """Return the text of each whole-number setting's rule, and warn if a plugin's loses it all."""
    rules = {}
    for key, field in type(component).model_fields.items():
        written = given.get(key, field.default)
        if isinstance(written, str) and type(getattr(component, key)) is int:
            rules[key] = written.strip()
            if not is_built_in(type(component)) and 0 < abs(value_or_nan(written, n)) < 0.999:
                warn(
                    f"{component.kind} takes {key} as a whole number, so {rules[key]} is rounded "
                    f"down to {getattr(component, key)} at n={n}; if it is a real number, "
                    f"declare it as '{key}: float'"
                )
    return rules


def _check_good_settings(
    kind: type[C], given: dict[str, Any], bad_keys: set[str], n: int
) -> Iterator[tuple[str, str]]:
    """Yield the faults that `check` finds before it first reads one of the bad settings."""
    partial = kind.model_construct()
    vars(partial).clear()
    for key in kind.model_fields.keys() - bad_keys:
        written = given.get(key, kind.model_fields[key].default)
        vars(partial)[key] = _validator(kind, key).validate_python(written, context={"n": n})
    with suppress(AttributeError):
        yield from partial.check(n)


@functools.cache
def _validator(kind: type[Component], key: str) -> TypeAdapter[Any]:
    """Return the validator of one setting of a kind."""
    field = kind.model_fields[key]
    annotation: Any = (
        Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    )
    return TypeAdapter(annotation)


def _look_up(family: type[Component], name: str) -> type[Component] | None:
    """Return the class that a name stands for in a family's slot, if there is one."""
    if name == vars(family).get("kind"):  # The caller holds the very class.
        return family
    if name.startswith(BUILT_IN_PREFIX):
        return BUILT_INS.get(family.slot, {}).get(name.removeprefix(BUILT_IN_PREFIX))
    try_installed_plugins()
    if name not in REGISTRY[family.slot]:
        load_installed_plugins()
    return REGISTRY[family.slot].get(name)


def find_kind(family: type[C], name: object) -> type[C]:
    """Return the class of this name, or raise `ValueError` with the fix."""
    kind = _look_up(family, name) if isinstance(name, str) else None
    if kind is not None and issubclass(kind, family):
        announce(kind)
        return kind
    kinds = kinds_of(family)
    if name is None:
        raise ValueError(f"no kind is given; add 'kind:' with one of {', '.join(kinds)}")
    if kind is not None:
        raise ValueError(f"{name} cannot be used here; choose from {', '.join(kinds)}")
    raise ValueError(f"unknown {family.slot} {quote_value(name)}; {suggest(name, kinds)}")


def _explain(detail: ErrorDetails, kind: type[Component]) -> str:
    """Rewrite one of pydantic's errors as a message that gives the fix."""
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
            limit = format_setting(*context.values())
            return f"{value} is out of range; use a value {_BOUNDS[bound]} {limit}"
    return f"{value} cannot be used; {detail['msg'].replace('Input', 'it')}"
