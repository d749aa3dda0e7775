"""Loading a user's components, from a file or from an installed package.

A plugin is code, and loading it runs it. Each of its kinds gets a revision from that code, so that
records from before an edit are never mixed with later ones.
"""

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
    """A plugin's file, which is the `Component.provider` of the kinds that it defines.

    Its text is pickled with those components, so a worker needs no copy of the file.
    """

    path: str
    text: str

    def __call__(self, slot: str, kind: str) -> type[Component]:
        """Run the file, if this process has not yet done so, and return one of its kinds."""
        return next(found for found in _execute(self) if (found.slot, found.kind) == (slot, kind))


def load_plugin(path: Path) -> list[type[Component]]:
    """Run a Python file, and register and return the kinds that it defines.

    Raises
    ------
    InputError
        If the file cannot be read, fails when it is run, or defines no component.
    """
    if path.suffix != ".py":
        raise InputError(f"{path} is not a Python file; name one that ends in .py")
    folder = str(path.resolve().parent)
    if folder not in sys.path:
        sys.path.append(folder)  # The plugin may import the modules beside it.
    kinds = _execute(PluginFile(str(path), read_text(path)))
    for kind in kinds:
        REGISTRY[kind.slot][kind.kind] = kind
    return kinds


@functools.cache
def load_installed_plugins() -> None:
    """Import the modules that installed packages name in the entry points ``longboot.plugins``."""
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
            version = entry.dist and entry.dist.version
            kind.revision = digest(kind.revision, version, _source_of(kind))


@functools.cache
def _execute(file: PluginFile) -> list[type[Component]]:
    """Run a plugin's text as a module of its own, once, and return the kinds that it defines."""
    module = types.ModuleType(f"longboot_plugin_{digest(file.path, file.text)}")
    module.__file__ = file.path
    sys.modules[module.__name__] = module
    # Tracebacks and `inspect.getsource` then work on a worker that does not have the file.
    lines = file.text.splitlines(keepends=True)
    linecache.cache[file.path] = (len(file.text), None, lines, file.path)
    try:
        exec(compile(file.text, file.path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(_describe_failure(file.path, error)) from None

    kinds = [kind for kind in _registered() if kind.__module__ == module.__name__]
    kinds.sort(key=lambda kind: kind.kind)
    if not kinds:
        raise InputError(
            f"{file.path} defines no component; mark a function with, say, @plugin.estimator"
        )
    for kind in kinds:
        kind.revision = digest(kind.revision, _code_behind(kind, kinds, file.text))
        kind.provider = file
    return kinds


def _describe_failure(path: str, error: BaseException) -> str:
    """Say why a plugin failed to load, and at which of its own lines."""
    if isinstance(error, SyntaxError):
        line, message = error.lineno, error.msg
    else:
        frames = traceback.extract_tb(error.__traceback__)
        line = [frame.lineno for frame in frames if frame.filename == path][-1]
        message = str(error)
    return f"{path} fails at line {line}: {type(error).__name__}: {message}"


def _registered() -> set[type[Component]]:
    return {kind for kinds in REGISTRY.values() for kind in kinds.values()}


def _source_of(kind: type[Component]) -> str:
    """Return the text of the module that defines a kind, or nothing if it cannot be found."""
    try:
        return inspect.getsource(sys.modules[kind.__module__])
    except (OSError, TypeError):
        return ""


def _code_behind(kind: type[Component], kinds: Iterable[type[Component]], text: str) -> str:
    """Return the file's code, less its comments and the other components that a kind does not use.

    The kind's revision hashes this, so an edit to one component recomputes its own cells alone.
    """
    statements = ast.parse(text).body
    unused = {other.__name__ for other in kinds} - {kind.__name__}
    while True:
        kept = [node for node in statements if getattr(node, "name", None) not in unused]
        mentioned = _names_in(kept)
        if not mentioned & unused:
            return "\n".join(map(ast.unparse, kept))
        unused -= mentioned


def _names_in(statements: Iterable[ast.stmt]) -> set[str]:
    names: set[str] = set()
    for statement in statements:
        names |= {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
    return names
