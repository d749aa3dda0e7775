"""Loading a user's components, from a file or from an installed package. A plugin is code, and is run."""

import ast
import functools
import inspect
import linecache
import sys
import traceback
import types
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from longboot.components.base import REGISTRY, Component, digest
from longboot.errors import InputError
from longboot.files import read_text

ENTRY_POINTS = "longboot.plugins"


@dataclass(frozen=True)
class PluginFile:
    """A plugin's text travels with its components, so a worker needs no copy of the file."""

    path: str
    text: str

    def __call__(self, slot: str, kind: str) -> type[Component]:
        return next(found for found in _execute(self) if (found.slot, found.kind) == (slot, kind))


def load_plugin(path: Path) -> list[type[Component]]:
    """Register the kinds that a file defines."""
    if path.suffix != ".py":
        raise InputError(f"{path} is not a Python file; name one that ends in .py")
    if (folder := str(path.resolve().parent)) not in sys.path:
        sys.path.append(folder)  # for the modules beside it
    kinds = _execute(PluginFile(str(path), read_text(path)))
    for kind in kinds:
        REGISTRY[kind.slot][kind.kind] = kind
    return kinds


@functools.cache
def load_installed_plugins() -> None:
    """Import what installed packages declare under the entry point group `longboot.plugins`."""
    from importlib.metadata import entry_points

    for entry in entry_points(group=ENTRY_POINTS):
        before = _registered()
        try:
            entry.load()
        except Exception as error:
            raise InputError(
                f"the installed plugin {entry.value} fails to load: {error!r}; mend or remove it"
            ) from None
        for kind in _registered() - before:
            kind.revision = digest(
                kind.revision, entry.dist and entry.dist.version, _source_of(kind)
            )


@functools.cache
def _execute(file: PluginFile) -> list[type[Component]]:
    module = types.ModuleType(f"longboot_plugin_{digest(file.path, file.text)}")
    module.__file__ = file.path
    sys.modules[module.__name__] = module
    linecache.cache[file.path] = (
        len(file.text),
        None,
        file.text.splitlines(keepends=True),
        file.path,
    )
    try:
        exec(compile(file.text, file.path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno
            for frame in traceback.extract_tb(error.__traceback__)
            if frame.filename == file.path
        ]
        line, message = (
            (error.lineno, error.msg) if isinstance(error, SyntaxError) else (lines[-1], error)
        )
        raise InputError(
            f"{file.path} fails at line {line}: {type(error).__name__}: {message}"
        ) from None
    kinds = sorted(
        (kind for kind in _registered() if kind.__module__ == module.__name__), key=lambda k: k.kind
    )
    if not kinds:
        raise InputError(
            f"{file.path} defines no component; mark a function with, say, @plugin.estimator"
        )
    for kind in kinds:
        kind.revision = digest(kind.revision, _code_behind(kind, kinds, file.text))
        kind.provider = file
    return kinds


def _registered() -> set[type[Component]]:
    return {kind for kinds in REGISTRY.values() for kind in kinds.values()}


def _source_of(kind: type[Component]) -> str:
    try:
        return inspect.getsource(sys.modules[kind.__module__])
    except (OSError, TypeError):
        return ""


def _code_behind(kind: type[Component], kinds: Iterable[type[Component]], text: str) -> str:
    """The file's code, less its comments and the other components that this one does not use.

    So an edit to one component recomputes its own cells alone.
    """
    statements = ast.parse(text).body
    others = {other.__name__ for other in kinds} - {kind.__name__}
    while True:
        kept = [
            statement for statement in statements if getattr(statement, "name", None) not in others
        ]
        used = {
            node.id
            for statement in kept
            for node in ast.walk(statement)
            if isinstance(node, ast.Name)
        }
        if not used & others:
            return "\n".join(map(ast.unparse, kept))
        others -= used
