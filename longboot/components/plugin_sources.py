"""Finding the files that a plugin's numbers depend on, as far as its text shows them."""

import ast
import hashlib
import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

_NEVER_HELPERS = {"longboot", "__main__", *sys.stdlib_module_names}


def helper_modules(plugin: Path) -> dict[str, list[Path]]:
    """Find the modules and packages beside a plugin that it imports, directly or through others.

    Returns
    -------
    dict
        The Python files of each, by its name. A package with compiled code is left out, since it
        cannot be imported a second time.
    """
    helpers: dict[str, list[Path]] = {}
    unread = [plugin]
    while unread:
        for name in _imported_names(_parse(unread.pop())) - _NEVER_HELPERS - helpers.keys():
            if files := _files_of_module(plugin.parent, name):
                helpers[name] = files
                unread += files
    return helpers


def digests_of_file(plugin: Path) -> dict[str, str]:
    """Hash a plugin's file, its helper modules, and the data files that any of them names.

    Returns
    -------
    dict
        A digest for each file, by its path from the plugin's folder, or as the code writes it.
        Comments do not count.
    """
    digests = {}
    for path in [plugin, *(file for files in helper_modules(plugin).values() for file in files)]:
        tree = _parse(path)
        digests[path.relative_to(plugin.parent).as_posix()] = _hash(ast.unparse(tree))
        for name in _texts(tree):
            for data in (path.parent / name, Path(name)):
                with suppress(OSError, ValueError):  # Most texts name no file.
                    if data.is_file():
                        with data.open("rb") as file:
                            digests[name] = hashlib.file_digest(file, "sha256").hexdigest()[:16]
                        break
    return digests


def digests_of_package(module: str) -> dict[str, str]:
    """Hash the Python files of the package that a module is in. A script or notebook has none."""
    name = module.partition(".")[0]
    try:
        path = Path(inspect.getfile(sys.modules[name]))
    except (KeyError, OSError, TypeError):
        return {}
    root = path.parents[1] if path.stem == "__init__" else path.parent
    files = [] if name == "__main__" else _files_of_module(root, name)
    return {file.relative_to(root).as_posix(): _hash(ast.unparse(_parse(file))) for file in files}


def _files_of_module(folder: Path, name: str) -> list[Path]:
    if (module := folder / f"{name}.py").is_file():
        return [module]
    contents = sorted((folder / name).rglob("*"))
    if any(path.name.endswith(tuple(EXTENSION_SUFFIXES)) for path in contents):
        return []
    return [path for path in contents if path.suffix == ".py"]


def _parse(path: Path) -> ast.AST:
    """Parse a file. One that cannot be parsed is reported when it is run, and not here."""
    try:
        return ast.parse(path.read_bytes())
    except (OSError, SyntaxError, ValueError):
        return ast.parse("")


def _imported_names(tree: ast.AST) -> set[str]:
    names = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.append(node.module)
    return {name.partition(".")[0] for name in names}


def _texts(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        if is_text and not (text := ast.literal_eval(node)).endswith(".py"):
            yield text


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
