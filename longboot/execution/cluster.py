"""Workers on a Dask cluster. Jobs and results travel over its connections, so no file system is shared."""

import logging
import time
import types
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from typing import Any, TypeVar

import cloudpickle

from longboot.errors import InputError, RunError, tell
from longboot.execution.workers import Workers
from longboot.version import __version__

T = TypeVar("T")
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 1


class ClusterWorkers(Workers):
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "--scheduler needs Dask; install longboot with its extra: pip install '.[dask]'"
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures reach the user as ours
        try:
            self._client: Any = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler answers at {address} ({error}); start one with `dask scheduler`, "
                "and give the address that it prints"
            ) from None
        self._address = address
        self._threads, self._counted = -1, 0.0
        try:
            for worker, version in self._client.run(_portable(_installed_version), on_error="ignore").items():
                _require_our_version(worker, version)
        except BaseException:
            self.shutdown()
            raise

    def slots(self) -> int:
        """Two jobs a thread hide the network's delay. Workers may come and go at any time."""
        if time.monotonic() - self._counted > _RECOUNT_SECONDS:
            try:
                threads = sum(self._client.nthreads().values())
            except Exception:
                raise RunError(f"the connection to the Dask scheduler at {self._address} is lost") from None
            if threads == 0 and self._threads != 0:
                tell(f"\rWaiting for a worker: start one with `dask worker {self._address}`.")
            self._threads, self._counted = threads, time.monotonic()
        return max(1, 2 * self._threads)

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        call = cloudpickle.dumps((function, arguments, options))
        outcome: Future[T] = Future()
        try:
            remote = self._client.submit(_portable(_call_if_same_version), __version__, call, pure=False)
        except Exception:
            raise RunError(f"the connection to the Dask scheduler at {self._address} is lost") from None
        remote.add_done_callback(lambda _: _deliver(remote, outcome))
        return outcome

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._client.close()


def _deliver(remote: Any, outcome: Future[Any]) -> None:
    from distributed import KilledWorker

    try:
        version, result = remote.result()
        _require_our_version("that has joined", version)
        outcome.set_result(result)
    except (KilledWorker, CancelledError, OSError) as error:
        outcome.set_exception(BrokenExecutor(str(error)))
    except Exception as error:
        outcome.set_exception(error)
    remote.release()


def _require_our_version(worker: str, version: str | None) -> None:
    if version != __version__:
        has = f"longboot {version}" if version else "no longboot"
        raise InputError(f"the Dask worker {worker} has {has}; install longboot {__version__} on every worker")


def _portable(function: Callable[..., T]) -> Callable[..., T]:
    """A copy that is sent as code, not by name, so that it runs where longboot is absent or different."""
    return types.FunctionType(function.__code__, {"__name__": "__main__"}, function.__name__)


def _installed_version() -> str | None:
    try:
        import longboot
    except ImportError:
        return None
    return longboot.__version__


def _call_if_same_version(version: str, call: bytes) -> tuple[str | None, Any]:
    """Every job checks, as a worker may join after the run has begun."""
    try:
        import longboot
    except ImportError:
        return None, None
    if longboot.__version__ != version:
        return longboot.__version__, None
    import pickle

    from threadpoolctl import threadpool_limits

    function, arguments, options = pickle.loads(call)
    threadpool_limits(1, user_api="blas")
    return version, function(*arguments, **options)
