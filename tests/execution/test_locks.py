"""The lock, on a local disk and on imitations of network folders that have no `flock`."""

import errno
import os
import socket
import subprocess
import sys
from contextlib import contextmanager

import pytest

from longboot import locks
from longboot.locks import LockHeldError, locked

fcntl = pytest.importorskip("fcntl")

LEASE_SECONDS = 1.0
HOLDER = """
import fcntl, pathlib, socket, sys
from longboot import locks

path, code, host, locks.LEASE_SECONDS = *sys.argv[1:4], float(sys.argv[4])
def refuse(*_):
    raise OSError(int(code), "no locks")
if int(code):
    fcntl.flock = refuse
socket.gethostname = lambda: host
with locks.locked(pathlib.Path(path), 0):
    print("held", flush=True)
    sys.stdin.read()
"""


def imitate(monkeypatch, code):
    """Make `flock` fail with this error code, unless it is 0."""

    def refuse(*_):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(locks, "LEASE_SECONDS", LEASE_SECONDS)
    if code:
        monkeypatch.setattr(fcntl, "flock", refuse)


@contextmanager
def holder(path, code, host):
    command = [sys.executable, "-c", HOLDER, str(path), str(code), host, str(LEASE_SECONDS)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"held\n"
        yield process


@pytest.mark.parametrize("code", [0, errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, 524])
def test_a_free_lock_is_taken_and_freed_again(tmp_path, monkeypatch, code):
    imitate(monkeypatch, code)
    with pytest.raises(KeyError), locked(tmp_path / "lock", 0):
        raise KeyError
    with locked(tmp_path / "lock", 0):
        assert (tmp_path / "lock.lease").exists() == bool(code)
    assert not (tmp_path / "lock.lease").exists()


@pytest.mark.parametrize(
    ("code", "host"),
    [(0, socket.gethostname()), (errno.ENOLCK, socket.gethostname()), (errno.ENOSYS, "node7")],
    ids=["local disk", "no flock", "no flock, another machine"],
)
def test_a_live_holder_keeps_others_out_and_a_killed_one_does_not(
    tmp_path, monkeypatch, code, host
):
    imitate(monkeypatch, code)
    path = tmp_path / "lock"
    with holder(path, code, host) as process:
        with pytest.raises(LockHeldError), locked(path, 0):
            pass
        process.kill()
    with locked(path, 0):
        assert (tmp_path / "lock.lease").exists() == bool(code)


def test_another_fault_is_not_taken_for_a_holder(tmp_path, monkeypatch):
    imitate(monkeypatch, errno.EIO)
    with pytest.raises(OSError, match=os.strerror(errno.EIO)), locked(tmp_path / "lock", 0):
        pass
