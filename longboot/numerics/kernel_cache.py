"""Compiled kernels on disk. No fault of this cache can change a result or stop a run.

Each file is named by a hash of all that went into its machine code, and starts with a checksum. So
a file is right or it is ignored, and any file can be deleted at any time.

Numba's own cache cannot serve. It has no checksum, so it runs garbled code. It writes its index
before the code, so a failed write leaves the index pointing at other code. And it misses a change
to a kernel that another one calls. `KernelCache` takes its place through three private names of
Numba's: `_cache`, `_reduce` and `_rebuild`. If a release drops one, kernels are compiled each time.
"""

import functools
import hashlib
import os
import pickle
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from longboot.errors import InputError, describe, inform
from longboot.files import UNFINISHED, user_path, write_whole
from longboot.locks import LockHeldError, locked

MAX_BYTES = 200 * 10**6
"""Beyond this total, the files that have gone unused for longest are deleted."""
WAIT_SECONDS = 30.0
"""How long to wait for another process's compilation before doing the same work."""

_SUFFIX = ".nbc"
_CHECKSUM_BYTES = 32
_NOTICE = "\rCompiling numerical kernels; later runs skip this."
_STAMP = "compiling"
"""A file that is touched whenever a compilation begins."""
_BUSY_SECONDS = 3
_QUIET_SECONDS = 60
"""The notice is not repeated until no process has begun to compile for this long."""
_TOOLCHAIN = ("llvmlite", "numba", "numpy")
_NO_EFFECT_ON_CODE = ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
_lock_is_stuck = threading.Event()
_cannot_store = threading.Event()


class KernelCache:
    """The stored machine code of one kernel, with the methods that Numba's dispatcher calls.

    Parameters
    ----------
    name : str
        The kernel's name, with which its files' names begin.
    digest : str
        A hash of the kernel's code, and of all that it uses.
    """

    def __init__(self, name: str, digest: str) -> None:
        self._name = name
        self._digest = digest

    @property
    def cache_path(self) -> Path | None:
        """The folder, which Numba shows among a dispatcher's statistics."""
        return cache_folder()

    @contextmanager
    def turn_to_compile(self, types: Any, context: Any) -> Iterator[None]:
        """Wait while another process compiles this kernel, unless it is stored already.

        The lock only saves work, so the block runs without it if it cannot be had.
        """
        path, lock = self._path(types, context), ExitStack()
        with suppress(OSError):
            if path and not path.exists() and not _lock_is_stuck.is_set():
                try:
                    lock.enter_context(locked(path.with_name(f"{self._name}.lock"), WAIT_SECONDS))
                except LockHeldError:
                    _lock_is_stuck.set()
        try:
            yield
        finally:
            with suppress(OSError):
                lock.close()

    def load_overload(self, types: Any, context: Any) -> Any:
        """Return the compiled kernel for these types of arguments, or None to have it compiled."""
        path = self._path(types, context)
        if path is None:
            return None
        with suppress(Exception):  # Whatever is wrong with a file, compiling replaces it.
            from numba.core.compiler import CompileResult
            from numba.core.runtime import rtsys

            stored = path.read_bytes()
            checksum, code = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == _checksum(path, code):
                with suppress(OSError):
                    os.utime(path)  # `_prune` takes this for the time of its last use.
                # Stored code needs only Numba's runtime. Its own cache refreshes the whole context,
                # which imports all that a compilation needs, and half of SciPy.
                rtsys.initialize(context)
                return CompileResult._rebuild(context, *pickle.loads(code))
        _announce_compilation(path.parent)
        return None

    def save_overload(self, types: Any, compiled: Any) -> None:
        """Store a kernel that has just been compiled, or say once why that cannot be done."""
        if compiled.library.has_dynamic_globals:  # It holds addresses in this process.
            return
        try:
            from numba.core.serialize import dumps

            path = self._path(types, compiled.target_context)
            if path is None:
                raise OSError("no folder for them can be written")
            code = dumps(compiled._reduce())
            _prune(path.parent)
            write_whole(path, _checksum(path, code) + code)
        except Exception as error:
            if not _cannot_store.is_set():
                _cannot_store.set()
                inform(
                    f"\rCompiled kernels cannot be stored ({describe(error)}), so each run "
                    "compiles them again. Set NUMBA_CACHE_DIR to a folder of yours that has room."
                )

    def _path(self, types: Any, context: Any) -> Path | None:
        """Return the file for these types of arguments on this processor, if there is a cache."""
        parts = self._digest, str(types), context.codegen().magic_tuple(), _compiler()
        key = hashlib.sha256(repr(parts).encode()).hexdigest()[:24]
        folder = cache_folder()
        return folder and folder / f"{self._name}-{key}{_SUFFIX}"


@functools.cache
def _compiler() -> str:
    """Return the versions and the settings of all that turns a kernel into machine code."""
    import numba

    settings = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("NUMBA_") and name not in _NO_EFFECT_ON_CODE
    )
    versions = sys.version, [sys.modules[name].__version__ for name in _TOOLCHAIN]
    return repr((versions, numba.config.USING_SVML, settings))


def _checksum(path: Path, code: bytes) -> bytes:
    """Hash the code with its file's name, so that it is not accepted under another name."""
    return hashlib.sha256(path.name.encode() + code).digest()


def is_being_filled() -> bool:
    """Tell whether some process has begun to compile a kernel within the last few seconds."""
    with suppress(OSError):
        if folder := cache_folder():
            return abs(time.time() - (folder / _STAMP).stat().st_mtime) < _BUSY_SECONDS
    return False


def _announce_compilation(folder: Path) -> None:
    """Print the notice, unless a process that shares the folder has just done so."""
    stamp = folder / _STAMP
    with suppress(OSError):
        is_news = not stamp.exists() or time.time() - stamp.stat().st_mtime > _QUIET_SECONDS
        stamp.touch()
        if is_news:
            inform(_NOTICE)


def _prune(folder: Path) -> None:
    """Keep the most recently used `MAX_BYTES` of code, counting what killed writers left.

    A process holds the kernels that it has loaded in memory, so it never needs their files again.
    """
    files = []
    for path in folder.iterdir():
        if path.suffix in (_SUFFIX, UNFINISHED):
            with suppress(OSError):
                status = path.stat()
                files.append((status.st_mtime, status.st_size, path))
    total = 0
    for _, size, path in sorted(files, reverse=True):
        total += size
        if total > MAX_BYTES:
            with suppress(OSError):
                path.unlink()


def cache_folder() -> Path | None:
    """Return the folder of compiled kernels, and make it if need be.

    It lies in the first of these that can be written: `NUMBA_CACHE_DIR`, the user's cache folder
    and the temporary folder. If none can, there is no cache. The answer is found anew each time,
    because a folder can vanish during a run.
    """
    return next(filter(_claim, _candidate_folders()), None)


def _candidate_folders() -> Iterator[Path]:
    import platformdirs

    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        with suppress(InputError):  # It begins with "~", and there is no home.
            yield user_path(chosen).absolute() / "longboot-kernels"
    # For a user with no home, platformdirs raises or, in older versions, gives a path under "~".
    with suppress(RuntimeError):
        if (cache := platformdirs.user_cache_path("longboot", appauthor=False)).is_absolute():
            yield cache / "kernels"
    user = f"-{os.getuid()}" if hasattr(os, "getuid") else ""  # Windows has one for each user.
    with suppress(OSError):
        yield Path(tempfile.gettempdir(), f"longboot-kernels{user}")


def _claim(folder: Path) -> bool:
    """Make a folder, and say whether it can be written and is our own: it will hold code."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        owners = {folder.lstat().st_uid, folder.stat().st_uid}
    except OSError:
        return False
    is_ours = not hasattr(os, "getuid") or owners == {os.getuid()}
    return is_ours and os.access(folder, os.W_OK | os.X_OK)
