"""Numba kernels that cost nothing until they are called, and are compiled once for each machine."""

import functools
import getpass
import hashlib
import os
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise; NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "nsz"}
_QUIET_SECONDS = 60
_SETTINGS_LOCK = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile `function` on its first call.

    A kernel may call the kernels of its own module and of `vector_math`. The cache would not notice
    a change to any other.
    """
    return cast(Function, _Kernel(function, inline=False))


def inlined(function: Function) -> Function:
    """A kernel that is compiled into its callers, so that their loops still vectorise."""
    return cast(Function, _Kernel(function, inline=True))


class _Kernel:
    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        functools.update_wrapper(self, function)
        self._function = function
        self._inline = inline

    def __call__(self, *arguments: Any) -> Any:
        return self._dispatcher(*arguments)

    @property
    def _numba_type_(self) -> Any:
        """How Numba types this object when another kernel calls it."""
        return self._dispatcher._numba_type_

    @functools.cached_property
    def _dispatcher(self) -> Any:
        import numba

        with _SETTINGS_LOCK:
            users_folder, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(cache_folder())
            try:
                dispatcher = numba.njit(
                    self._function,
                    cache=not self._inline,
                    nogil=True,
                    forceinline=self._inline,
                    fastmath=_FAST_MATH,
                    error_model="numpy",
                )
            finally:
                numba.config.CACHE_DIR = users_folder
        if not self._inline:
            dispatcher.compile = functools.partial(_compile_in_turn, dispatcher.compile)
        return dispatcher


def _compile_in_turn(compile_or_load: Callable[[Any], Any], signature: Any) -> Any:
    """One process compiles while the others wait, and they then find the kernel in the cache."""
    from filelock import FileLock
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        def on_start(self, _: Any) -> None:
            stamp = cache_folder() / "compiling"
            if not stamp.exists() or time.time() - stamp.stat().st_mtime > _QUIET_SECONDS:
                print(
                    "\rCompiling numerical kernels; later runs skip this.",
                    file=sys.stderr,
                    flush=True,
                )
            stamp.touch()

        def on_end(self, _: Any) -> None:
            pass

    with (
        FileLock(cache_folder() / "lock", is_singleton=True),
        event.install_listener("numba:compile", Announcer()),
    ):
        return compile_or_load(signature)


@functools.cache
def cache_folder() -> Path:
    """The first place that can be written: `NUMBA_CACHE_DIR`, the user's cache, the temporary folder."""
    shared_code = b"".join(
        Path(__file__).with_name(name).read_bytes() for name in ("jit.py", "vector_math.py")
    )
    name = f"longboot-{hashlib.sha256(shared_code).hexdigest()[:8]}"
    roots = [
        os.environ.get(variable)
        for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA")
    ]
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folders = [Path(root, name) for root in [*roots, os.path.expanduser("~/.cache")] if root]  # noqa: PTH111
    for folder in [*folders, Path(tempfile.gettempdir(), f"{name}-{user}")]:
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        if (
            isinstance(user, str) or folder.stat().st_uid == user
        ):  # the cache holds code: trust only our own
            return folder
    return Path(tempfile.mkdtemp(prefix=name))
