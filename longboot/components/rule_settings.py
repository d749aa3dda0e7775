"""Which settings take a rule in n whose value is kept as a real number, and resolving those rules.

A whole-number setting resolves its own rule, in `settings.SizeOf`, and rounds it down.
"""

import math
import re
import typing
from collections.abc import Callable, Iterator
from typing import Annotated, Any

from pydantic.fields import FieldInfo

from longboot.components.rules import is_rule, rule_value, value_or_nan
from longboot.components.settings import Probability

_RULE_OR_OTHER = object()
Untyped = Annotated[Any, _RULE_OR_OTHER]
"""A setting that takes any value as it is, apart from a rule in n, which it resolves."""


def takes_real_rule(field: FieldInfo) -> bool:
    """Tell whether a setting may be written as a rule in n, which is then not rounded.

    One that takes text keeps it. A `Probability`, such as a nominal level, is the same at every n.
    """
    parts = [*_parts(field.annotation), *field.metadata]
    if str in parts or Probability.__metadata__[0] in parts:  # type: ignore[attr-defined]
        return False
    return float in parts or _RULE_OR_OTHER in parts


def rules_in(written: object, field: FieldInfo) -> list[Any]:
    """Return the rules in what is written for a setting, which may be a polynomial.

    Text that the setting's type lists as a choice is no rule. Nor, if it has no type, is text that
    cannot be evaluated.
    """
    items = written if isinstance(written, list | tuple) else [written]
    rules = [item for item in items if is_rule(item) and item not in _parts(field.annotation)]
    return [rule for rule in rules if _is_sound_rule(rule)] if field.annotation is Any else rules


def resolved(written: object, n: int) -> object:
    """Return a rule's value at n, or a polynomial with the value of each rule in it."""
    if isinstance(written, list | tuple):
        return tuple(resolved(item, n) for item in written)
    return rule_value(str(written), n) if is_rule(written) else written


def type_of_default(default: object, function: Callable[..., Any]) -> Any:
    """Return the type of a function's setting that has no annotation, from its default.

    A positive power of n is a size, and any other rule is a real number. But a function whose own
    code holds the text of a rule compares its setting with that text, and so is given the text.
    """
    if isinstance(default, str) and re.match(r"n\^(?!\(?-)", default):
        return int
    constants = (text for text in _constants(function.__code__) if text != function.__doc__)
    reads_text = any(map(_is_sound_rule, constants))
    if default is None:
        return Any if reads_text else Untyped
    return float if _is_sound_rule(default) and not reads_text else type(default)


def _is_sound_rule(text: object) -> bool:
    """Tell whether text is more than the letter n, and has a value at a usual n."""
    return text != "n" and is_rule(text) and not math.isnan(value_or_nan(str(text), 1000))


def _constants(holder: Any) -> Iterator[str]:
    """Yield each piece of text among the constants of some code."""
    if isinstance(holder, str):
        yield holder
    elif isinstance(holder, tuple | frozenset) or hasattr(holder, "co_consts"):
        for item in getattr(holder, "co_consts", holder):
            yield from _constants(item)


def _parts(annotation: Any) -> list[Any]:
    """Return a type with all the types, choices and annotations that it is made of."""
    return [annotation, *(part for each in typing.get_args(annotation) for part in _parts(each))]
