"""Workers on a Dask cluster. Jobs and results travel over its connections, so no file system is shared."""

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
    def __init__(self, address: str) -> None:
        if not (match := _ADDRESS.fullmatch(address)) or not 0 < int(match["port"]) < 2**16:
            raise InputError(
                f"--scheduler '{address}' is not tcp://HOST:PORT; give the address that `dask scheduler` prints"
            )
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; install longboot with its extra: pip install '.[dask]'"
            ) from None
        logging.getLogger("distributed").setLevel(
            logging.CRITICAL
        )  # its failures reach the user as ours
        try:
            self._client: Any = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except Exception as error:  # each protocol fails in its own way
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`, "
                "and give the address that it prints"
            ) from None
        self._address = address
        self._threads, self._counted = -1, 0.0
        try:
            with self._connection():
                versions = self._client.run(_portable(_installed_version), on_error="ignore")
            for worker, version in versions.items():
                _require_our_version(worker, version)
        except BaseException:
            self.shutdown()
            raise

    def slots(self) -> int:
        """Two jobs a thread hide the network's delay. Workers may come and go at any time."""
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            with self._connection():
                threads = sum(self._client.nthreads().values())
            if threads == 0 and self._threads != 0:
                inform(f"\rWaiting for a worker: start one with `dask worker {self._address}`.")
            self._threads, self._counted = threads, time.monotonic()
        return max(1, 2 * self._threads)

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        call = cloudpickle.dumps((function, arguments, options))
        outcome: Future[T] = Future()
        with self._connection():
            remote = self._client.submit(
                _portable(_call_if_same_version), __version__, call, pure=False
            )
        remote.add_done_callback(lambda _: _deliver(remote, outcome))
        return outcome

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._client.close()

    @contextmanager
    def _connection(self) -> Iterator[None]:
        try:
            yield
        except Exception:
            raise RunError(
                f"the connection to the Dask scheduler at {self._address} is lost. What is finished is saved: "
                "start the cluster again and repeat the command, or leave out --scheduler to go on here"
            ) from None


def _deliver(remote: Any, outcome: Future[Any]) -> None:
    from distributed import KilledWorker

    try:
        worker, version, result = remote.result()
        _require_our_version(worker, version)
        outcome.set_result(result)
    except (KilledWorker, CancelledError, OSError) as error:
        outcome.set_exception(BrokenExecutor(str(error)))
    except Exception as error:
        outcome.set_exception(error)
    remote.release()


def _require_our_version(worker: str, version: str | None) -> None:
    if version != __version__:
        has = f"longboot {version}" if version else "no longboot"
        raise InputError(
            f"the Dask worker {worker} has {has}; stop it or install longboot {__version__} there, "
            "then repeat the command"
        )


def _portable(function: Callable[..., T]) -> Callable[..., T]:
    """A copy that is sent as code, not by name, so that it runs where longboot is absent or different."""
    return types.FunctionType(function.__code__, {"__name__": "__main__"}, function.__name__)


def _installed_version() -> str | None:
    try:
        import longboot
    except ImportError:
        return None
    return longboot.__version__


def _call_if_same_version(version: str, call: bytes) -> tuple[str, str | None, Any]:
    """Every job checks, as a worker may join after the run has begun."""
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
    with (
        _LOADING
    ):  # threads that import packages with cycles at the same time can find them half made
        _prepare_process()
        function, arguments, options = cloudpickle.loads(call)
    return function(*arguments, **options)


@functools.cache
def _prepare_process() -> None:
    """The limit reaches only the libraries that are loaded, and SciPy brings a BLAS of its own."""
    from threadpoolctl import threadpool_limits

    for library in _LIBRARIES:
        importlib.import_module(library)
    threadpool_limits(1, user_api="blas")
