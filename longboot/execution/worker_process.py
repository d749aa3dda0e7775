"""One worker process on this machine, seen from both ends of its pipe.

It is started through loky's context, which sets the environment before NumPy loads and never
imports the caller's ``__main__``. So scripts need no guard, and notebooks work.
"""

import ctypes
import multiprocessing
import multiprocessing.resource_tracker
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from typing import Any

import cloudpickle
import loky.backend.resource_tracker

_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
    # Left alone, glibc hands each batch's arrays back to the system and faults them in again.
    "MALLOC_MMAP_THRESHOLD_": str(2**25),
    "MALLOC_TRIM_THRESHOLD_": str(2**27),
}
_SAFE_PATH = "PYTHONSAFEPATH"
_STARTING = threading.Lock()
"""Held while a process starts, since that briefly changes the state of the whole interpreter."""


class WorkerProcess:
    """A process that makes one call at a time, and exits as soon as its parent does."""

    def __init__(self) -> None:
        context = loky.backend.get_context("loky")
        self._connection, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, sys.path), env=_ENVIRONMENT)
        self._is_ready = False
        with theirs, _STARTING, _safe_import_path(), _children_allowed(), _ctrl_c_withheld():
            self._process.start()

    def call(self, request: bytes) -> Any:
        """Make a call in the process, and return its value or raise its exception.

        Parameters
        ----------
        request : bytes
            The pickled function, with the tuple of its arguments and the dict of its keywords.

        Raises
        ------
        BrokenExecutor
            If the process dies. It is then closed.
        """
        try:
            if not self._is_ready:  # On Windows, writing to one that died in loading would block.
                self._receive()
                self._is_ready = True
            self._connection.send_bytes(request)
            reply = self._receive()
        except (OSError, EOFError):
            self.close()
            raise BrokenExecutor("a worker died") from None
        value, error = pickle.loads(reply)
        if error is not None:
            raise error
        return value

    def is_alive(self) -> bool:
        """Tell whether the process can still take calls."""
        return not self._connection.closed and self._process.is_alive()

    def kill(self) -> None:
        """End the process at once. Another thread may do this to break off a `call`."""
        if self.is_alive():
            with suppress(OSError):  # It may have ended just now.
                os.kill(self._process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    def close(self) -> None:
        """End the process, wait for it, and release its pipe."""
        self.kill()
        self._connection.close()
        self._process.join()

    def _receive(self) -> bytes:
        if self._connection not in wait([self._connection, self._process.sentinel]):
            raise EOFError
        return self._connection.recv_bytes()


@contextmanager
def _safe_import_path() -> Iterator[None]:
    """Keep a file in the working folder, such as ``random.py``, from breaking new processes."""
    previous = os.environ.get(_SAFE_PATH)
    os.environ[_SAFE_PATH] = "1"
    try:
        yield
    finally:
        if previous is None:
            del os.environ[_SAFE_PATH]
        else:
            os.environ[_SAFE_PATH] = previous


@contextmanager
def _children_allowed() -> Iterator[None]:
    """Let a daemon, such as a worker of the user's own pool, start processes.

    `multiprocessing` forbids it for fear of orphans, but these exit with their parent.
    """
    current = multiprocessing.current_process()
    is_daemon, current.daemon = current.daemon, False
    try:
        yield
    finally:
        current.daemon = is_daemon


@contextmanager
def _ctrl_c_withheld() -> Iterator[None]:
    """Have new processes inherit a state in which Ctrl-C misses them, even while they load."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        # loky needs these two helper processes, and starting either would lift the block.
        multiprocessing.resource_tracker.ensure_running()
        loky.backend.resource_tracker.ensure_running()
        previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _serve(connection: Connection, import_path: list[str]) -> None:
    """Answer the parent's requests. This is all that a worker process does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.pop(_SAFE_PATH, None)
    sys.path[:] = import_path  # loky's copy misses the working folder, if that has changed.
    _keep_off_standard_streams()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, requests), daemon=True).start()
    with suppress(OSError):  # The parent has gone.
        connection.send_bytes(b"ready")
        while True:
            connection.send_bytes(_answer(requests.get()))
    os._exit(0)


def _keep_off_standard_streams() -> None:
    """Give methods no input, and send what they print to standard error, away from any results."""
    with suppress(OSError):  # A program with no console has no such streams.
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
    sys.stdout = sys.stderr


def _listen(connection: Connection, requests: "queue.SimpleQueue[bytes]") -> None:
    """Pass requests on, and end the process when the parent's end closes, even during a job."""
    try:
        while True:
            requests.put(connection.recv_bytes())
    finally:
        os._exit(0)


def _answer(request: bytes) -> bytes:
    try:
        function, arguments, keywords = pickle.loads(request)
        return cloudpickle.dumps((function(*arguments, **keywords), None))
    except Exception as error:
        error.add_note(f"In the worker:\n{traceback.format_exc()}")
        return cloudpickle.dumps((None, error))
