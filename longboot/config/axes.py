"""Grid axes: a list is always an axis, `1..12` is a range, and axes are crossed."""

import itertools
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from longboot.config.document import Problems, Section, parse
from longboot.errors import InputError

_RANGE = re.compile(r"(-?\d{1,18}) *\.\. *(-?\d{1,18})")
_LONGEST_POLYNOMIAL = 501
"""One more term than a setting accepts: enough of a longer polynomial to have it refused."""


@dataclass(frozen=True)
class Choice:
    """One point on an axis: a plain value, a polynomial, or a section with no axes left in it."""

    value: Any
    line: int

    def line_of(self, path: tuple[str, ...]) -> int:
        """The line of a setting inside this choice, or of the nearest thing that holds it."""
        value, line = self.value, self.line
        for key in path:
            if isinstance(value, Section) and key in value:
                value, line = value[key], value.lines.get(key, line)
        return line


def size(value: Any) -> int:
    """How many choices a value has, without listing them."""
    if isinstance(value, list):
        return sum(1 if isinstance(item, list) else size(item) for item in value)
    if isinstance(value, dict):
        return math.prod(max(1, size(item)) for item in value.values())
    return 1 if (numbers := _as_range(value)) is None else len(numbers)


def choices(value: Any, line: int, key: str, problems: Problems) -> list[Choice]:
    """Every choice that a value offers."""
    found: list[Choice] = []
    if isinstance(value, list | tuple):
        if not value:
            problems.add(line, key, "the axis is empty; give at least one value, or remove the key")
        for item, item_line in zip(
            value, getattr(value, "lines", itertools.repeat(line)), strict=False
        ):
            if isinstance(item, list | tuple):
                found.append(Choice(_polynomial(item), item_line))
            else:
                found += choices(item, item_line, key, problems)
    elif isinstance(value, dict):
        found += (Choice(section, line) for section in _cross(value, line, key, problems))
    elif (numbers := _as_range(value)) is not None:
        if not numbers:
            problems.add(line, key, f"the range {value} is empty; put the smaller number first")
        found += (Choice(number, line) for number in numbers)
    else:
        found.append(Choice(value, line))
    return found


def parse_spec(text: str, slot: str, most: int = 1000) -> list[Any]:
    """The components that a command line names, as `kind`, `kind:key=value,key=value` or inline YAML."""
    problems = Problems(f"--{slot} {text}")
    if short := re.fullmatch(r"\s*(\w+):(\s*\w+\s*=.*)", text):
        text = f"{{kind: {short[1]}, {short[2].replace('=', ': ')}}}"
    value = parse(text, problems)
    if size(value) > most:
        raise InputError(
            f"--{slot} lists {size(value):,} choices, over the limit of {most}; give fewer"
        )
    specs = [choice.value for choice in choices(value, 0, slot, problems)]
    problems.raise_if_any()
    return specs


def _cross(mapping: dict[str, Any], line: int, key: str, problems: Problems) -> Iterator[Section]:
    lines = getattr(mapping, "lines", {})
    axes = {
        name: choices(item, lines.get(name, line), f"{key}.{name}", problems)
        for name, item in mapping.items()
    }
    axes = {
        name: axis for name, axis in axes.items() if axis
    }  # an empty one is reported; check the rest
    for combination in itertools.product(*axes.values()):
        picks = dict(zip(axes, combination, strict=True))
        yield Section(
            ((name, pick.value) for name, pick in picks.items()),
            {name: pick.line for name, pick in picks.items()},
        )


def _polynomial(items: list[Any] | tuple[Any, ...]) -> tuple[Any, ...]:
    terms: list[Any] = []
    for item in items:
        numbers = _as_range(item)
        terms += numbers[: max(1, _LONGEST_POLYNOMIAL - len(terms))] if numbers else [item]
    return tuple(terms)


def _as_range(value: Any) -> range | None:
    if isinstance(value, range):
        return value
    match = _RANGE.fullmatch(value) if isinstance(value, str) else None
    return range(int(match[1]), int(match[2]) + 1) if match else None
