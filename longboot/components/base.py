"""The base of every component, and the registry that configs find them in."""

import hashlib
import importlib
import math
import pkgutil
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, ClassVar, SupportsIndex

import numpy as np
from pydantic import BaseModel, ConfigDict

from longboot.components.settings import format_setting
from longboot.errors import InputError

REGISTRY: dict[str, dict[str, type["Component"]]] = {}
"""Slot, then kind. Defining a subclass with a `kind` adds it."""


class Component(BaseModel):
    """Frozen settings, resolved for one sample size, and the code that uses them."""

    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True, defer_build=True)

    slot: ClassVar[str]
    kind: ClassVar[str]
    revision: ClassVar[int | str] = 1
    """Raise it when a change to the code changes results, so that old records are not mixed with new."""
    needs_truth: ClassVar[bool] = False
    """Whether this is a comparator that reads `sample.truth`, and so cannot be used on real data."""

    provider: ClassVar[Callable[[str, str], type["Component"]] | None] = None
    """For a kind that another process cannot import: what makes it there, from its slot and name."""

    _rules: dict[str, str] = {}

    @classmethod
    def __pydantic_init_subclass__(cls, **options: Any) -> None:
        if "kind" in vars(cls):
            cls.register()

    @classmethod
    def register(cls) -> None:
        """A plugin's kind replaces an earlier one of that name, as happens when a notebook's cell is run again."""
        earlier = REGISTRY.setdefault(cls.slot, {}).get(cls.kind)
        if (
            earlier
            and earlier.__module__.startswith("longboot.")
            and earlier.__module__ != cls.__module__
        ):
            raise InputError(
                f"longboot has its own {cls.slot} called {cls.kind}; give yours another name"
            )
        REGISTRY[cls.slot][cls.kind] = cls

    @classmethod
    def checked(cls, result: Any, shape: tuple[int, ...]) -> Any:
        """What this kind's code returned, as an array. The wrong shape is a mistake, not a failed replication."""
        try:
            values = np.asarray(result)
        except ValueError:  # rows of unequal length
            values = np.array(None)
        if values.dtype.kind in "fiub" and values.shape == shape:
            return values if values.dtype.kind == "f" else values.astype(float)
        found = _describe_shape(values.shape) if values.dtype.kind in "fiub" else f"{result!r:.60}"
        raise InputError(
            f"the {cls.slot} {cls.kind} returned {found}; make it return {_describe_shape(shape)}"
        )

    def valid_d(self) -> tuple[float, float]:
        """The range of d in which theory supports this method. Its ends are left out, unless they are 0."""
        return -math.inf, math.inf

    def is_valid_at(self, d: float) -> bool:
        """Tell whether d is in `valid_d`. An unknown d passes."""
        low, high = self.valid_d()
        return low < d < high or low <= d == 0 <= high or math.isnan(d)

    def validity_claim(self) -> str:
        """Put `valid_d` in words, such as 'gph is valid for -0.5 < d < 1'."""
        low, high = self.valid_d()
        if low == high:
            return f"{self.kind} is valid only for d = {format_setting(low)}"
        above = "" if math.isinf(low) else f"{format_setting(low)} {'<=' if low == 0 else '<'} "
        below = "" if math.isinf(high) else f" {'<=' if high == 0 else '<'} {format_setting(high)}"
        return f"{self.kind} is valid for {above}{'d' if above or below else 'any d'}{below}"

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        """Faults that involve several settings, each as the key to change and a message with the fix."""
        yield from ()

    def caution(self, n: int) -> str | None:
        """A warning about settings that can run, but are unlikely to be what was meant."""
        return None

    @property
    def rules(self) -> dict[str, str]:
        """The settings that were written as rules in n."""
        return self._rules

    def settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in type(self).model_fields}

    def labels(self, prefix: str) -> dict[str, str]:
        """This component's key columns in the result files, with rules as they were written."""
        labels = {prefix: self.kind}
        for key, value in self.settings().items():
            if isinstance(value, Component):
                labels |= value.labels(f"{prefix}_{key}")
            elif value is not None:
                labels[f"{prefix}_{key}"] = self._rules.get(key) or format_setting(value)
        return labels

    def parts(self) -> Iterator["Component"]:
        """This component and every one that it holds."""
        yield self
        for value in self.settings().values():
            if isinstance(value, Component):
                yield from value.parts()

    def replace(self, **changes: Any) -> Any:
        """A copy with some settings changed. They are not checked."""
        return self.model_construct(**self.settings() | changes)

    @cached_property
    def identity(self) -> str:
        """The kind and the settings that are not at their defaults.

        Random streams are seeded from it, so a release that adds a setting changes no result.
        """
        fields = type(self).model_fields
        changed = [
            f"{key}={value.identity if isinstance(value, Component) else format_setting(value)}"
            for key, value in sorted(self.settings().items())
            if value != fields[key].default
        ]
        return f"{self.kind}({','.join(changed)})"

    @cached_property
    def fingerprint(self) -> str:
        """The identity with the revision of all the code involved. Records are filed under it."""
        return f"{self.identity}@{','.join(sorted({f'{part.kind}.{part.revision}' for part in self.parts()}))}"

    @cached_property
    def _key(self) -> tuple[str, str, str]:
        """Not the class itself: a plugin's may be made anew for each job."""
        return self.slot, type(self).__name__, self.fingerprint

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        if (provider := vars(type(self)).get("provider")) is None:
            return super().__reduce_ex__(protocol)
        return _blank, (provider, self.slot, self.kind), self.__getstate__()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Component) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self.identity)

    def __str__(self) -> str:
        return self.identity.replace("()", "")


def _blank(provider: Callable[[str, str], type[Component]], slot: str, kind: str) -> Component:
    return object.__new__(provider(slot, kind))


def _describe_shape(shape: tuple[int, ...]) -> str:
    return f"an array of shape {shape}" if shape else "one number"


def digest(*parts: object) -> str:
    """128 bits, in hexadecimal, that depend on the text of the parts and on nothing else."""
    return hashlib.blake2b("|".join(map(str, parts)).encode(), digest_size=16).hexdigest()


def record_id(*parts: object) -> str:
    """Return the id that records are filed under: the first 64 bits of the parts' `digest`."""
    return digest(*parts)[:16]


def register_modules(package: str) -> None:
    """Import every module of a family's package, so that a new method is one new file."""
    for module in pkgutil.iter_modules(importlib.import_module(package).__path__):
        importlib.import_module(f"{package}.{module.name}")
