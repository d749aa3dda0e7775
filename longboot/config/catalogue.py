"""What the manual says about each kind: its docstring, its settings and its valid range of d."""

import inspect
import math
from dataclasses import dataclass

from longboot import dgps, metrics  # noqa: F401 (importing them registers every kind)
from longboot.bootstraps import Bootstrap
from longboot.components.base import REGISTRY, Component, is_built_in
from longboot.components.build import build, held_families, kinds_of
from longboot.components.claims import Circumstances, Ranges, common_ranges, describe_validity
from longboot.components.settings import format_setting
from longboot.config.accepted_values import accepted_values, written_default
from longboot.config.audit import DRAWN, FAST_ESTIMATORS, FROM_REST
from longboot.config.audit_cells import LONG, Spec
from longboot.errors import InputError
from longboot.estimators import Estimator, MemoryEstimator
from longboot.inference import Inference
from longboot.method import Method
from longboot.statistics import Statistic

_SLOT_ORDER = ("dgp", "innovations", "estimator", "statistic", "bootstrap", "inference", "metric")


@dataclass(frozen=True)
class Setting:
    """The description of one setting of a kind."""

    key: str
    accepts: str
    default: str
    """The default as a config would write it. It is empty if there is no value to show."""
    required: bool
    description: str


@dataclass(frozen=True)
class Entry:
    """The description of one kind, read from its class."""

    kind: type[Component]

    @property
    def paragraphs(self) -> list[str]:
        """The docstring's paragraphs: a summary, the formula and conventions, and references."""
        return inspect.cleandoc(self.kind.__doc__ or "").split("\n\n")

    @property
    def summary(self) -> str:
        """The docstring's first paragraph, on one line."""
        return " ".join(self.paragraphs[0].split())

    def settings(self) -> list[Setting]:
        """Describe each setting, in the order in which the class declares them."""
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
        """Return sentences that give the kind's target or null, and say where it may be used."""
        remarks = []
        if issubclass(self.kind, Statistic):
            rejects = {"upper": "Large", "lower": "Small", "both": "Large and small"}
            remarks.append(f"Null hypothesis: {self.kind.null.description}.")
            remarks.append(f"{rejects[self.kind.tail]} values reject it.")
        elif target := getattr(self.kind, "target", None):
            remarks.append(f"Target: {target}.")
        remarks += self._validity()
        if self.kind.needs_truth:
            remarks.append("It reads the true model, so it cannot be used on real data.")
        return remarks

    def _accepts(self, key: str) -> str:
        """Say in words which values a setting accepts."""
        if family := held_families(self.kind).get(key):
            if issubclass(family, MemoryEstimator):
                return "an estimator of d"
            whole_slot = len(kinds_of(family)) == len(REGISTRY[family.slot])
            return f"any kind of {family.slot}" if whole_slot else _either(list(kinds_of(family)))
        accepted = accepted_values(self.kind.model_fields[key])
        return _either([value.description for value in accepted if value.description])

    def _validity(self) -> list[str]:
        """Say for which d the kind is valid with its defaults, unless that is any d."""
        try:
            component = build(self.kind, self.kind.kind, LONG)
        except InputError:  # it has a setting with no default
            return []
        if isinstance(component, Bootstrap) and is_built_in(self.kind):
            return _bootstrap_validity(component)
        if not any(map(math.isfinite, component.valid_d())):
            return []
        remarks = [f"With its defaults, {component.validity_claim()}."]
        if isinstance(component, Statistic):
            return remarks
        if isinstance(component, Estimator) and is_built_in(self.kind):
            remarks += _interval_validity(component)
        return remarks


def _interval_validity(estimator: Estimator) -> list[str]:
    """Say where an estimator's intervals are valid, if that is not where the estimator is."""
    if not estimator.has_standard_error():
        return ["That holds for the estimate. Where an interval is valid depends on the bootstrap."]
    ranges = _ranges(Method(estimator, build(Inference, "asymptotic", LONG)))
    if ranges == _ranges(Method(estimator)):
        return []
    return [f"At n = {LONG}, its asymptotic interval is {describe_validity(ranges)}."]


def _bootstrap_validity(bootstrap: Bootstrap) -> list[str]:
    """Say where each form of a bootstrap gives a valid basic interval, for each target."""
    forms: dict[str, Spec] = {"with its defaults": {}}
    if "prefilter" in bootstrap.settings():
        forms |= {"with `prefilter: local_whittle`": FROM_REST, "with `past: drawn` too": DRAWN}
    basic = build(Inference, "basic", LONG)
    remarks: list[str] = []
    for form, settings in forms.items():
        estimators: dict[Ranges, list[str]] = {}
        for kind in FAST_ESTIMATORS:
            estimator = build(Estimator, kind, LONG)
            varied = build(Bootstrap, {"kind": bootstrap.kind, **settings}, LONG)
            if estimator.target.measures_trend and "centre" in varied.settings():
                varied = varied.replace(centre="trend")
            if not varied.cannot_serve(estimator):
                ranges = _ranges(Method(estimator, basic, varied))
                estimators.setdefault(ranges, []).append(kind)
        verdicts = (
            f"{describe_validity(ranges)} ({', '.join(kinds)})"
            for ranges, kinds in estimators.items()
        )
        subject = (
            "It" if remarks else f"On stationary fractional noise of n = {LONG}, its basic interval"
        )
        remarks.append(f"{subject} is, {form}: {'; '.join(verdicts)}.")
    return remarks


def _ranges(method: Method) -> Ranges:
    return common_ranges(method.claims(Circumstances(LONG)))


def entries() -> dict[str, dict[str, Entry]]:
    """Return the entry of every registered kind, by slot and then by kind."""
    by_slot = {}
    for slot in dict.fromkeys([*_SLOT_ORDER, *REGISTRY]):
        by_slot[slot] = {name: Entry(kind) for name, kind in sorted(REGISTRY.get(slot, {}).items())}
    return by_slot


def _either(words: list[str]) -> str:
    """Join alternatives as in 'a, b or c'."""
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))
