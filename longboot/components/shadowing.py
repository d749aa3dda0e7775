"""A plugin that has a built-in's name takes its place, so that a new built-in breaks no config.

Only a name that a user writes is affected. The built-in stays within reach as ``longboot.<kind>``.
"""

import weakref
from collections.abc import Iterator
from contextlib import contextmanager

from longboot.components.base import BUILT_INS, REGISTRY, Component, shadows_a_built_in
from longboot.components.plugins import PluginFile, try_installed_plugins
from longboot.errors import warn

BUILT_IN_PREFIX = "longboot."
_ANNOUNCED: "weakref.WeakSet[type[Component]]" = weakref.WeakSet()


def announce(kind: type[Component]) -> None:
    """Say that a plugin's kind stands in for a built-in, if it does and that has not been said."""
    if shadows_a_built_in(kind) and kind not in _ANNOUNCED:
        _ANNOUNCED.add(kind)
        warn(
            f"your {kind.slot} {kind.kind} is used in place of longboot's own of that name; "
            f"for the built-in, write {BUILT_IN_PREFIX}{kind.kind} or rename yours"
        )


def is_shadowed(slot: str, name: str) -> bool:
    """Tell whether a plugin has taken the name of a built-in."""
    try_installed_plugins()
    return name in REGISTRY[slot] and shadows_a_built_in(REGISTRY[slot][name])


def forget_file_shadows() -> None:
    """Give each built-in its name back, if a plugin's file has taken it."""
    for slot, kinds in BUILT_INS.items():
        for name, kind in kinds.items():
            if isinstance(REGISTRY[slot].get(name, kind).provider, PluginFile):
                REGISTRY[slot][name] = kind


@contextmanager
def plugin_scope() -> Iterator[None]:
    """Let the plugins that a block or a decorated call loads shadow only until it ends."""
    try_installed_plugins()  # They load once, and so must outlast the block.
    before = {slot: dict(kinds) for slot, kinds in REGISTRY.items()}
    try:
        yield
    finally:
        for slot, kinds in BUILT_INS.items():
            earlier = before.get(slot, {})
            REGISTRY[slot].update({name: earlier.get(name, kind) for name, kind in kinds.items()})
