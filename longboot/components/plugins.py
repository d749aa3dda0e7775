"""Loading a user's components, from a file or from an installed package.

A plugin is code, and loading it runs it. Each of its kinds gets a revision from that code, so that
an edit gives its records new ids. A revision misses what lies outside the file, which a run finds
by computing a stored replication again.
"""

import ast
import functools
import importlib
import inspect
import linecache
import sys
import traceback
import types
from collections.abc import Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass
from pathlib import Path

from longboot.components.base import REGISTRY, Component, digest, is_built_in
from longboot.components.plugin_sources import digests_of_file, digests_of_package, helper_modules
from longboot.errors import InputError, warn
from longboot.files import read_text

ENTRY_POINTS = "longboot.plugins"
UNRECORDED = "unrecorded"
"""Stands for the digest of a kind whose code is in no file of its own."""

_FOLDERS: list[str] = []
"""The plugins' folders that were added to the import path."""
_LOADING: set[str] = set()
"""The entry points that are being imported, and whose code may itself ask for a kind."""
_KINDS: dict["PluginFile", list[type[Component]]] = {}
"""The kinds of each file that this process has run."""


@dataclass(frozen=True)
class PluginFile:
    """A plugin's file, which is the `Component.provider` of the kinds that it defines.

    Its text is pickled with those components, so a worker needs no copy of the file.
    """

    path: str
    text: str

    def __call__(self, slot: str, kind: str) -> type[Component]:
        """Run the file, if this process has not yet done so, and return one of its kinds."""
        kinds = _KINDS.get(self) or _execute(self)
        return next(found for found in kinds if (found.slot, found.kind) == (slot, kind))


def load_plugin(path: Path) -> list[type[Component]]:
    """Run a Python file, and register and return the kinds that it defines.

    The file and its helper modules are run afresh each time. So after an edit, a notebook that has
    stayed open sees the same code as the new workers do.

    Raises
    ------
    InputError
        If the file cannot be read, fails when it is run, or defines no component.
    """
    if path.suffix != ".py":
        raise InputError(f"{path} is not a Python file; name one that ends in .py")
    file = PluginFile(str(path), read_text(path))
    _prepare_imports(path.resolve())
    return _execute(file)


def is_plugin(component: Component) -> bool:
    """Tell whether a component's own code is a user's, and not longboot's."""
    return not is_built_in(type(component))


def source_digests(kind: type[Component]) -> dict[str, str]:
    """Hash each file that a plugin's kind is seen to depend on, and return the digests by name."""
    if isinstance(kind.provider, PluginFile):
        return digests_of_file(Path(kind.provider.path).resolve())
    is_closure = getattr(getattr(kind, "function", None), "__closure__", None)
    digests = {} if is_closure else digests_of_package(kind.__module__)
    return digests or {f"the {kind.slot} {kind.kind}": UNRECORDED}


@functools.cache
def load_installed_plugins() -> None:
    """Import the modules that installed packages name in the entry points ``longboot.plugins``."""
    from importlib.metadata import entry_points

    for entry in () if _LOADING else entry_points(group=ENTRY_POINTS):
        before = _registered()
        _LOADING.add(entry.value)
        try:
            with redirect_stdout(sys.stderr):
                entry.load()
        except Exception as error:
            raise InputError(
                f"the installed plugin {entry.value} fails to load: {error!r}; mend or remove it"
            ) from None
        finally:
            _LOADING.clear()
        for kind in _registered() - before:
            version = entry.dist and entry.dist.version
            kind.revision = digest(kind.revision, version, _source_of(kind))
        for kind in before - _registered():
            if not is_built_in(kind):  # What a user has loaded or defined outranks a package.
                kind.register()


@functools.cache
def try_installed_plugins() -> None:
    """Load the installed plugins in case one has a built-in's name, and only warn if that fails."""
    try:
        load_installed_plugins()
    except InputError as error:
        warn(str(error))


def _prepare_imports(plugin: Path) -> None:
    """Let a plugin import the modules beside it, as they are now, before another plugin's."""
    folder = str(plugin.parent)
    if folder in _FOLDERS or folder not in sys.path:
        _FOLDERS[:] = dict.fromkeys([folder, *_FOLDERS])
        sys.path[:] = [*(entry for entry in sys.path if entry not in _FOLDERS), *_FOLDERS]
    helpers, homes = helper_modules(plugin), [folder, *_FOLDERS]
    for name, module in list(sys.modules.items()):
        if (top := name.partition(".")[0]) in helpers:
            places = [Path(home, each) for home in homes for each in (top, f"{top}.py")]
            loaded = Path(getattr(module, "__file__", None) or places[0]).resolve()
            if any(map(loaded.is_relative_to, places)):
                del sys.modules[name]
    importlib.invalidate_caches()


def _execute(file: PluginFile) -> list[type[Component]]:
    """Run a plugin's text as a module of its own, and return the kinds that it defines."""
    module = types.ModuleType(f"longboot_plugin_{digest(file.path, file.text)}")
    module.__file__ = file.path
    sys.modules[module.__name__] = module
    # Tracebacks and `inspect.getsource` then work on a worker that does not have the file.
    lines = file.text.splitlines(keepends=True)
    linecache.cache[file.path] = (len(file.text), None, lines, file.path)
    try:
        with redirect_stdout(sys.stderr):  # Standard output holds results alone.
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
    _KINDS[file] = kinds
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
