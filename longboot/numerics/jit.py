"""Numba kernels that cost nothing until they are called, and are compiled once for each machine.

Importing Numba is slow, so a decorated function stays a light `_Kernel` until its first call. That
call loads the machine code from `cache_folder`, or compiles and stores it, in `_Kernel._load`.
"""

import functools
import getpass
import hashlib
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz"}
_NOTICE = "\rCompiling numerical kernels; later runs skip this."
_QUIET_SECONDS = 60
"""The notice is not repeated until no process has begun to compile for this long."""
_CONFIG_LOCK = threading.Lock()


def kernel(function: Function) -> Function:
    """Make `function` a kernel, which Numba compiles on its first call.

    A kernel takes positional arguments only. It may call any other kernel in this folder. The cache
    would not notice a change to code outside it.
    """
    return cast(Function, _Kernel(function, inline=False))


def inlined(function: Function) -> Function:
    """Make `function` a kernel that is compiled into its callers, so that their loops vectorise."""
    return cast(Function, _Kernel(function, inline=True))


class _Kernel:
    """A function that stands in for its Numba dispatcher, in Python and in other kernels."""

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._inline = inline
        self._loaded: set[object] = set()

    def __call__(self, *arguments: Any) -> Any:
        signature = tuple(map(_type_key, arguments))
        if signature not in self._loaded:
            self._load(arguments)
            self._loaded.add(signature)
        return self.dispatcher(*arguments)

    def _load(self, arguments: tuple[Any, ...]) -> None:
        """Load or compile the code for these arguments' types, and that of the kernels it calls.

        One process compiles while the others wait, and they then find the code in the cache.
        """
        from filelock import FileLock

        types = tuple(map(_numba().typeof, arguments))
        with FileLock(cache_folder() / "lock"), _notice_if_compiling():
            self.dispatcher.compile(types)

    @functools.cached_property
    def dispatcher(self) -> Any:
        """Numba's own wrapper of the function."""
        with _caching_in(cache_folder()):
            return _numba().njit(
                self._function,
                cache=not self._inline,
                nogil=True,
                forceinline=self._inline,
                fastmath=_FAST_MATH,
                error_model="numpy",
            )


def _type_key(argument: Any) -> object:
    """Tell apart the arguments that Numba compiles separately, far faster than `numba.typeof`."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim, argument.flags.num
    if isinstance(argument, tuple):
        return tuple(map(_type_key, argument))
    return type(argument)


@functools.cache
def _numba() -> Any:
    """Import Numba, and teach it to call a `_Kernel` from compiled code."""
    import numba
    from numba.extending import typeof_impl

    typeof_impl.register(_Kernel)(lambda callee, _: numba.typeof(callee.dispatcher))
    return numba


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Send the functions that are decorated meanwhile, and no others, to this cache folder.

    Numba has one such setting for the whole process, and reads it as it decorates a function.
    """
    config = _numba().config
    with _CONFIG_LOCK:
        previous, config.CACHE_DIR = config.CACHE_DIR, str(folder)
        try:
            yield
        finally:
            config.CACHE_DIR = previous


def _notice_if_compiling() -> AbstractContextManager[Any]:
    """Return a context in which a compilation, unlike a load from the cache, prints the notice."""
    from numba.core import event

    class Notice(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            stamp = cache_folder() / "compiling"
            if not stamp.exists() or time.time() - stamp.stat().st_mtime > _QUIET_SECONDS:
                print(_NOTICE, file=sys.stderr, flush=True)
            stamp.touch()

        def on_end(self, _: Any) -> None:
            pass

    return event.install_listener("numba:compile", Notice())


@functools.cache
def cache_folder() -> Path:
    """Return the folder of compiled kernels, and make it if need be.

    It lies in the first of these that can be written: `NUMBA_CACHE_DIR`, the user's cache folder
    and the temporary folder. Its name holds a digest of all the source in `numerics`, because
    Numba itself notices a change to a kernel's own file, but not to the kernels that it calls.
    """
    digest = _source_digest()
    for folder in _candidate_folders(digest):
        if _claim(folder):
            return folder
    return Path(tempfile.mkdtemp(prefix=f"longboot-{digest}-"))


def _source_digest() -> str:
    paths = sorted(Path(__file__).parent.glob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()[:12]


def _candidate_folders(digest: str) -> Iterator[Path]:
    import platformdirs

    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen, f"longboot-{digest}").absolute()
    # For a user with no home, platformdirs raises or, in older versions, gives a path under "~".
    with suppress(RuntimeError):
        if (cache := platformdirs.user_cache_path("longboot", appauthor=False)).is_absolute():
            yield cache / digest
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    yield Path(tempfile.gettempdir(), f"longboot-{digest}-{user}")


def _claim(folder: Path) -> bool:
    """Make a folder, and say whether it can be written and is our own: it will hold code."""
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return not hasattr(os, "getuid") or folder.stat().st_uid == os.getuid()
