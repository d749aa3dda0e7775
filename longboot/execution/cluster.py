"""Workers on a Dask cluster.

Jobs and their output travel over its connections, so no file system need be shared.
"""

import functools
import importlib
import logging
import re
import threading
import time
import types
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from typing import Any, TypeVar

import cloudpickle

from longboot.errors import InputError, RunError, inform
from longboot.execution.workers import Workers
from longboot.version import __version__

T = TypeVar("T")
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1
_ADDRESS = re.compile(r"(?:[a-z]+://)?(?:[\w.-]+|\[[\w:.%]+\]):(?P<port>\d{1,5})")
_LIBRARIES = ("numba", "scipy.linalg", "scipy.special")
_LOADING = threading.Lock()


class ClusterWorkers(Workers):
    """The workers of a running Dask cluster, which may come and go at any time.

    Parameters
    ----------
    address : str
        The scheduler's address, as ``tcp://HOST:PORT``.

    Raises
    ------
    InputError
        If Dask is not installed, no scheduler answers, or a worker has another version of longboot.
    """

    def __init__(self, address: str) -> None:
        self._client = _connect(address)
        self._address = address
        self._threads: int | None = None
        self._counted_at = 0.0
        try:
            with self._reporting_disconnection():
                versions = self._client.run(_sent_as_code(_installed_version), on_error="ignore")
            for worker, version in versions.items():
                _require_our_version(worker, version)
        except BaseException:
            self.shutdown()
            raise

    def slots(self) -> int:
        """Return two jobs for each of the cluster's threads, which hides the network's delay."""
        if time.monotonic() - self._counted_at > _RECOUNT_SECONDS:
            with self._reporting_disconnection():
                threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                inform(f"\rWaiting for a worker: start one with `dask worker {self._address}`.")
            self._threads, self._counted_at = threads, time.monotonic()
        return max(1, 2 * (self._threads or 0))

    def submit(self, function: Callable[..., T], /, *arguments: Any, **keywords: Any) -> Future[T]:
        call = cloudpickle.dumps((function, arguments, keywords))
        future: Future[T] = Future()
        with self._reporting_disconnection():
            remote = self._client.submit(
                _sent_as_code(_call_if_same_version), __version__, call, pure=False
            )
        remote.add_done_callback(lambda _: _deliver(remote, future))
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._client.close()

    @contextmanager
    def _reporting_disconnection(self) -> Iterator[None]:
        try:
            yield
        except Exception:
            raise RunError(
                f"the connection to the Dask scheduler at {self._address} is lost. "
                "What is finished is saved: start the cluster again and repeat the command, "
                "or leave out `scheduler=` to go on here"
            ) from None


def _connect(address: str) -> Any:
    """Return a Dask client of the scheduler at an address."""
    if not (match := _ADDRESS.fullmatch(address)) or not 0 < int(match["port"]) < 2**16:
        raise InputError(
            f"`scheduler=` '{address}' is not tcp://HOST:PORT; "
            "give the address that `dask scheduler` prints"
        )
    try:
        import distributed
    except ImportError:
        raise InputError(
            "`scheduler=` needs Dask; install longboot with its extra: pip install '.[dask]'"
        ) from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # We report its failures ourselves.
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # Each protocol fails in its own way.
        raise InputError(
            f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`, "
            "and give the address that it prints"
        ) from None


def _deliver(remote: Any, future: Future[Any]) -> None:
    """Pass the result of a finished Dask future on to an ordinary one."""
    from distributed import KilledWorker

    try:
        worker, version, result = remote.result()
        _require_our_version(worker, version)
        future.set_result(result)
    except (KilledWorker, CancelledError, OSError) as error:
        future.set_exception(BrokenExecutor(str(error)))
    except Exception as error:
        future.set_exception(error)
    remote.release()


def _require_our_version(worker: str, version: str | None) -> None:
    if version != __version__:
        has = f"longboot {version}" if version else "no longboot"
        raise InputError(
            f"the Dask worker {worker} has {has}; "
            f"stop it or install longboot {__version__} there, then repeat the command"
        )


def _sent_as_code(function: Callable[..., T]) -> Callable[..., T]:
    """Copy a function so that it is pickled as code, and runs even where longboot is absent."""
    return types.FunctionType(function.__code__, {"__name__": "__main__"}, function.__name__)


def _installed_version() -> str | None:
    try:
        import longboot
    except ImportError:
        return None
    return longboot.__version__


def _call_if_same_version(version: str, call: bytes) -> tuple[str, str | None, Any]:
    """Return the worker's address and version, and the call's value if that version is ours.

    Every call checks, since a worker may join after the run has begun.
    """
    from distributed import get_worker

    worker = get_worker().address
    try:
        import longboot
    except ImportError:
        return worker, None, None
    if longboot.__version__ != version:
        return worker, longboot.__version__, None
    from longboot.execution.cluster import _call

    return worker, version, _call(call)


def _call(call: bytes) -> Any:
    # Threads that import packages with cycles at the same time can find them half made.
    with _LOADING:
        _prepare_process()
        function, arguments, keywords = cloudpickle.loads(call)
    return function(*arguments, **keywords)


@functools.cache
def _prepare_process() -> None:
    """Limit BLAS to one thread. SciPy brings its own BLAS, which must be loaded to be limited."""
    from threadpoolctl import threadpool_limits

    for library in _LIBRARIES:
        importlib.import_module(library)
    threadpool_limits(1, user_api="blas")
