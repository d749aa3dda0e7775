"""The types that settings are declared with, and their one spelling in result files."""

import math
from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, WithJsonSchema

from longboot.components.rules import evaluate_rule
from longboot.errors import suggest


def format_setting(value: object) -> str:
    """The canonical text of a setting: 0.40 is '0.4', 1e3 is '1000', an AR(2) is '0.2 0.7'."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float() if value.is_integer() and abs(value) < 1e15:
            return str(int(value))
        case tuple() | list():
            return " ".join(format_setting(item) for item in value) or "0"
    return str(value)


def normalise_setting(text: str) -> str:
    """The canonical spelling of a setting that was typed on a command line or in a CSV file."""
    words = text.strip("[] \t").replace(",", " ").split()
    try:
        return " ".join(
            word if word.isdigit() and len(word) > 15 else format_setting(float(word))
            for word in words
        )
    except ValueError:
        return text.strip().lower() if text.strip().lower() in ("true", "false") else text.strip()


def number(value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(f"expected a number such as 0.4, not {quote_value(value)}")
    if not abs(value) < 1e300:
        raise ValueError(f"expected a finite number, not {quote_value(value)}")
    return float(value) + 0.0  # -0.0 is 0.0


def whole_number(value: object, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, int | float) or value % 1 != 0:
        raise ValueError(
            f"expected a whole number such as {max(least, min(1000, most))}, not {quote_value(value)}"
        )
    if value > most:
        raise ValueError(f"{quote_value(value)} is over the limit of {most:,}; use a smaller value")
    if value < least:
        raise ValueError(f"{quote_value(value)} is too small; use at least {least}")
    return int(value)


def quote_value(value: object) -> str:
    """A value as an error message quotes it."""
    if isinstance(value, dict | list | tuple):
        return "a mapping" if isinstance(value, dict) else "a list"
    return (
        "an empty value"
        if value is None
        else repr(value[:60])
        if isinstance(value, str)
        else format_setting(value)[:60]
    )


class SizeOf:
    """Marks a setting as a whole number, a rule in n, or one of some words.

    A rule is resolved when the component is built, so its code sees only the number.
    """

    def __init__(self, least: int, most: Callable[[int], float], *words: str) -> None:
        self.least, self.most, self.words = least, most, words

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return PlainValidator(self._resolve).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return {"anyOf": [{"type": "integer", "minimum": self.least}, {"type": "string"}]}

    def _resolve(self, value: object, info: ValidationInfo) -> int | str:
        n = (info.context or {})["n"]
        if isinstance(value, str) and value in self.words:
            return value
        if isinstance(value, str) and self.words and value.isalpha() and value != "n":
            raise ValueError(
                f"unknown value '{value}'; give a number or a rule in n, or {suggest(value, self.words)}"
            )
        if isinstance(value, float) and 0 < value < 1:
            raise ValueError(
                f"expected a whole number or a rule in n; for a power of n write n^{value}"
            )
        size = (
            evaluate_rule(value, n)
            if isinstance(value, str)
            else whole_number(value, -(2**63), 2**63)
        )
        most = math.floor(self.most(n))
        if not self.least <= size <= most:
            subject = f"{value} gives {size}, which" if isinstance(value, str) else str(size)
            fix = f"use {self.least} to {most}" if self.least <= most else "use a larger n"
            raise ValueError(f"{subject} does not fit n={n}; {fix}")
        return size


def default(written: object) -> Any:
    """A default as a config would write it, such as a rule or a kind. It is resolved like any other value."""
    return written


def _polynomial(value: object) -> tuple[float, ...]:
    coefficients = [
        number(item) for item in (value if isinstance(value, list | tuple) else [value])
    ]
    if len(coefficients) > 500:
        raise ValueError("the order is over the limit of 500; use a shorter polynomial")
    while coefficients and coefficients[-1] == 0:
        coefficients.pop()
    return tuple(coefficients)


def _probability(value: object) -> float:
    if not 0 < (probability := number(value)) < 1:
        fix = (
            f"write {probability / 100:g}"
            if 1 < probability < 100
            else "use a value such as 0.95 or 0.05"
        )
        raise ValueError(f"{format_setting(value)} is not between 0 and 1; {fix}")
    return probability


Number = Annotated[float, BeforeValidator(number)]
Probability = Annotated[float, BeforeValidator(_probability)]
SearchBound = Annotated[Number, Field(ge=-10, le=10)]
Polynomial = Annotated[
    tuple[float, ...],
    BeforeValidator(_polynomial),
    WithJsonSchema({"anyOf": [{"type": "number"}, {"type": "array", "items": {"type": "number"}}]}),
]
Bandwidth = Annotated[int, SizeOf(2, lambda n: n // 2)]
"""How many Fourier frequencies, counted from the lowest."""
