"""The settings at which each built-in kind is fingerprinted. They are found from its fields."""

import sys
import typing

import longboot.study.expansion  # noqa: F401  This registers every family.
from longboot.components.base import REGISTRY
from longboot.components.build import SettingsError, build, held_families
from longboot.inference.ranges import range_revisions

N = 64
BUILT_IN = {
    f"{slot}/{name}": kind
    for slot, kinds in sorted(REGISTRY.items())
    for name, kind in sorted(kinds.items())
    if kind.__module__.startswith("longboot.")
    and getattr(sys.modules[kind.__module__], kind.__name__, None) is kind
}
HELD = ["gph", "exact_ml", "fgn", "student_t", "none", "iid", "percentile"]
"""A setting that holds a component gets the first of these that it accepts."""


def make(kind, settings, n=N):
    """Build a component, or return None if its settings are refused."""
    try:
        return build(kind, {"kind": kind.kind} | settings, n)
    except SettingsError:
        return None


def choices(annotation):
    """The fixed values that a setting's type allows."""
    if annotation is bool:
        return [False, True]
    if typing.get_origin(annotation) is typing.Literal:
        return list(typing.get_args(annotation))
    return [value for part in typing.get_args(annotation) for value in choices(part)]


def settings_to_try(kind, examples):
    """Return the defaults, a change to each setting, and every choice from each starting point.

    The starting points are the defaults, the examples, and another component in each setting that
    holds one, such as a prefilter. A new setting adds cases and alters none.
    """
    starts = [settings for settings in [{}, *examples] if make(kind, settings)]
    starts += [change for key in held_families(kind) for change in _change(kind, key, starts)]
    found = list(starts)
    for key, field in kind.model_fields.items():
        found += [start | {key: value} for start in starts for value in choices(field.annotation)]
        found += _change(kind, key, starts)
    distinct = {}
    for settings in found:
        if component := make(kind, settings):
            distinct.setdefault(component.identity, settings)
    return list(distinct.values())


def _change(kind, key, starts):
    """Return, in a list, the first starting point that can take another value of a setting."""
    for start in starts:
        now = getattr(make(kind, start), key)
        if key in held_families(kind):
            values = HELD
        else:
            values = [now + 1, now - 1] if type(now) is int else [0.3, 2, 7, 0.05, "bias"]
        for value in values:
            changed = make(kind, start | {key: value})
            if changed and getattr(changed, key) != now:
                return [start | {key: value}]
    return []


def untried(kind, tried):
    """Name each setting that keeps its default in all these cases, and each choice they omit."""
    components = [make(kind, settings) for settings in tried]
    for key, field in kind.model_fields.items():
        values = {getattr(component, key) for component in components}
        if options := choices(field.annotation):
            yield from (f"{key}: {option}" for option in options if option not in values)
        elif not any(key in settings for settings in tried):
            yield key


def revisions(parts):
    """The revisions of these components, as record ids have them."""
    found = {f"{part.kind}.{part.revision_at_settings()}" for part in parts}
    targets = [part.target for part in parts if part.slot == "estimator"]
    for inference in (part for part in parts if part.slot == "inference"):
        found.update(*(range_revisions(inference, target) for target in targets))
    return " ".join(sorted(found))
