"""What each kind of component says about itself: its docstring, its settings and its valid range of d."""

import inspect
import math
from dataclasses import dataclass

from longboot import dgps, metrics  # noqa: F401 (importing them registers every kind)
from longboot.components.base import REGISTRY, Component
from longboot.components.build import build, held_families, kinds_of
from longboot.components.forms import forms_of, written_default
from longboot.components.settings import format_setting
from longboot.errors import InputError
from longboot.estimators import MemoryEstimator

_SLOT_ORDER = ("dgp", "innovations", "estimator", "bootstrap", "inference", "metric")
_TYPICAL_N = 1000


@dataclass(frozen=True)
class Setting:
    key: str
    accepts: str
    default: str
    """Empty if it may simply be left out."""
    required: bool
    description: str


@dataclass(frozen=True)
class Entry:
    kind: type[Component]

    @property
    def paragraphs(self) -> list[str]:
        """The docstring: a summary, the formula and conventions, and the reference."""
        return inspect.cleandoc(self.kind.__doc__ or "").split("\n\n")

    @property
    def summary(self) -> str:
        return " ".join(self.paragraphs[0].split())

    def settings(self) -> list[Setting]:
        return [
            Setting(
                key,
                self._accepts(key),
                format_setting(written_default(field)),
                field.is_required(),
                field.description or "",
            )
            for key, field in self.kind.model_fields.items()
        ]

    def remarks(self) -> list[str]:
        """Sentences on where it may be used."""
        remarks = []
        if target := getattr(self.kind, "target", None):
            remarks.append(f"Target: {target}.")
        if claim := self._valid_range():
            remarks.append(f"With its defaults, {claim}.")
        if self.kind.needs_truth:
            remarks.append("It reads the true model, so it cannot be used on real data.")
        return remarks

    def _accepts(self, key: str) -> str:
        if family := held_families(self.kind).get(key):
            if issubclass(family, MemoryEstimator):
                return "an estimator of d"
            whole_slot = len(kinds_of(family)) == len(REGISTRY[family.slot])
            return f"any kind of {family.slot}" if whole_slot else _either(list(kinds_of(family)))
        return _either([form.words for form in forms_of(self.kind.model_fields[key]) if form.words])

    def _valid_range(self) -> str | None:
        try:
            component = build(self.kind, self.kind.kind, _TYPICAL_N)
        except InputError:  # it has a setting with no default
            return None
        return component.validity_claim() if any(map(math.isfinite, component.valid_d())) else None


def entries() -> dict[str, dict[str, Entry]]:
    """Slot, then kind."""
    return {
        slot: {name: Entry(kind) for name, kind in sorted(REGISTRY[slot].items())}
        for slot in dict.fromkeys([*_SLOT_ORDER, *REGISTRY])
    }


def _either(words: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
