"""Worker processes on this machine."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import traceback
from abc import abstractmethod
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any, TypeVar

import cloudpickle
import loky

from longboot.errors import InputError

T = TypeVar("T")

_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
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
    """A thread for each process, which it starts, feeds through a pipe and replaces if it dies.

    The processes share no queue or lock, so killing one at any moment holds up no other, and leaks nothing.
    """

    def __init__(self, count: int | None = None) -> None:
        self._count = count or loky.cpu_count()
        self._threads = ThreadPoolExecutor(self._count, initializer=_block_interrupts)
        self._processes: dict[int, _Process] = {}
        self._lock = threading.Lock()
        self._stopped = False

    def slots(self) -> int:
        return self._count

    def submit(self, function: Callable[..., T], /, *arguments: Any, **options: Any) -> Future[T]:
        return self._threads.submit(self._call, cloudpickle.dumps((function, arguments, options)))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Workers hold nothing that needs saving, so they are stopped at once."""
        with self._lock:
            self._stopped = True
            for process in self._processes.values():
                process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes.values():
            process.close()

    def _call(self, request: bytes) -> Any:
        thread = threading.get_ident()
        with self._lock:
            if self._stopped:
                raise BrokenExecutor("the workers are stopped")
            if thread not in self._processes or self._processes[thread].poll() is not None:
                self._processes[thread] = _Process()
        value, error = self._processes[thread].ask(request)
        if error is not None:
            raise error
        return value


def open_workers(
    workers: Workers | int | None, scheduler: str | None = None
) -> AbstractContextManager[Workers]:
    """Return the workers for a run, as a context that stops those that it started.

    Parameters
    ----------
    workers : Workers, int or None
        The number of local processes, by default one for each core; or workers that the caller
        has opened and will stop.
    scheduler : str, optional
        The address of a Dask scheduler, whose workers are used in place of local ones.
    """
    if scheduler is None:
        return nullcontext(workers) if isinstance(workers, Workers) else LocalWorkers(workers)
    if workers:
        raise InputError(
            "--workers counts local processes, and --scheduler uses the cluster's; give one of them"
        )
    from longboot.execution.cluster import ClusterWorkers

    return ClusterWorkers(scheduler)


class _Process(subprocess.Popen[bytes]):
    """It has the caller's import path, but never imports the caller's `__main__`."""

    def __init__(self) -> None:
        program = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
        command = [sys.executable, "-c", program, *map(str, sys.path)]
        super().__init__(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | _ENVIRONMENT
        )

    def ask(self, request: bytes) -> tuple[Any, Exception | None]:
        assert self.stdin and self.stdout
        try:
            pickle.dump(request, self.stdin)
            self.stdin.flush()
            reply = pickle.load(self.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            self.close()
            raise BrokenExecutor("a worker died") from None
        return pickle.loads(reply)

    def close(self) -> None:
        self.kill()
        for pipe in filter(None, (self.stdin, self.stdout)):
            with suppress(OSError):
                pipe.close()
        self.wait()


def _block_interrupts() -> None:
    """A process inherits the block from its thread, so Ctrl-C cannot reach it even while it loads."""
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})


def serve() -> None:
    """A worker's life: answer each request, and stop as soon as the parent's end of the pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a method prints must not reach the pipe
    sys.stdout = sys.stderr
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(incoming))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    with suppress(BrokenPipeError):
        while True:
            pickle.dump(_answer(requests.get()), outgoing)
            outgoing.flush()
    os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, options = pickle.loads(request)
        return cloudpickle.dumps((function(*arguments, **options), None))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return cloudpickle.dumps((None, error))
