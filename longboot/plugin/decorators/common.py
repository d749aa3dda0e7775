"""The steps that every decorator takes."""

from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

from longboot.components.base import Component
from longboot.errors import InputError, suggest
from longboot.plugin.provider import FunctionProvider

F = TypeVar("F", bound=Callable[..., Any])
Decorator = Callable[[F], F]


def applied(decorate: Decorator[Any], function: Any) -> Any:
    """Decorate a function or, if only options were given, return the decorator that takes it."""
    if function is None:
        return decorate
    if not callable(function):
        raise InputError(f"a decorator's options must be named; write {function!r} as name=value")
    return decorate(function)


def register(
    function: F, base: type[Component], leading: int, traits: dict[str, Any], **remarks: Any
) -> F:
    """Register a function's kind, and return the function. `FunctionProvider` has the arguments."""
    FunctionProvider(function, base, leading, traits, remarks).register()
    return function


def refuse_unknown(names: Iterable[str], known: Collection[str], complaint: str) -> None:
    """Raise an `InputError` that begins with the complaint, if any of the names is not known."""
    unknown = [name for name in names if name not in known]
    if unknown:
        raise InputError(f"{complaint} '{unknown[0]}'; {suggest(unknown[0], known)}")
