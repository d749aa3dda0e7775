"""Worker processes on this machine."""

import os
import signal
import threading
import time
from abc import abstractmethod
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import contextmanager
from typing import Any, TypeVar

import loky

T = TypeVar("T")

_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_ENVIRONMENT = dict.fromkeys(_THREAD_COUNTS, "1") | {
    # Left alone, glibc hands each batch's arrays back to the system and faults them in again.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
}


class Workers(Executor):
    """The one seam between a job and where it runs. A lost worker fails its future with `BrokenExecutor`."""

    @abstractmethod
    def slots(self) -> int:
        """How many jobs to keep in flight."""


class LocalWorkers(Workers):
    """Each process is a pool of its own, so one that dies takes no other's job with it.

    They are loky's, which start without importing the caller's `__main__`.
    """

    def __init__(self, count: int | None = None) -> None:
        self._count = count or loky.cpu_count()
        self._latest: dict[Any, Future[Any]] = {}

    def slots(self) -> int:
        return self._count

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        for pool in [pool for pool, future in self._latest.items() if future.done()]:
            try:
                self._latest[pool] = pool.submit(function, *arguments, **options)
                return self._latest[pool]
            except BrokenExecutor:
                del self._latest[pool]
        pool = loky.ProcessPoolExecutor(1, initializer=_prepare, initargs=(os.getpid(),), env=_ENVIRONMENT)
        with _interrupts_held():
            self._latest[pool] = pool.submit(function, *arguments, **options)
        return self._latest[pool]

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Workers hold nothing that needs saving, so they are stopped at once."""
        for pool in self._latest:
            pool.shutdown(wait=wait, kill_workers=True)


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A process that starts now inherits the hold, so Ctrl-C cannot reach it while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _prepare(parent: int) -> None:
    """Leave Ctrl-C to the parent, and never outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
