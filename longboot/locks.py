"""An exclusive lock between processes, which also works on network folders."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from longboot.errors import warn

if TYPE_CHECKING:
    from filelock import BaseFileLock

LEASE_SECONDS = 20.0
"""How long a lease must go unrenewed before its holder is taken to be dead."""

_KERNEL_ENOTSUPP = 524  # Linux's own code, which Cray's and some NFS mounts let through.
_NO_SYSTEM_LOCKS = {errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP, errno.ENOTSUP, _KERNEL_ENOTSUPP}


class LockHeldError(Exception):
    """A process that is still alive held the lock for the whole wait."""


@contextmanager
def locked(path: Path, timeout: float) -> Iterator[None]:
    """Hold an exclusive lock for the length of a ``with`` block.

    It is the operating system's lock on `path`, which ends with its process. Where the file system
    has no such locks, as on some NFS and Lustre mounts, it is a lease: a file beside `path` that
    the holder keeps renewing. A killed holder's lease is taken over at once on the same machine,
    and after `LEASE_SECONDS` on another.

    Parameters
    ----------
    path
        The lock file, which may or may not be left behind. Its folder must exist.
    timeout
        The seconds to wait. The wait for a lease is at least a little over `LEASE_SECONDS`,
        because no shorter one can tell a live holder from a dead one.

    Raises
    ------
    LockHeldError
        If the lock is still held after the wait.
    OSError
        If the lock file cannot be written.
    """
    from filelock import Timeout

    try:
        lock = _acquire_system_lock(path, timeout) or _acquire_lease(path, timeout)
    except Timeout:
        raise LockHeldError(f"another process holds {path}") from None
    try:
        yield
    finally:
        lock.release()


def _acquire_system_lock(path: Path, timeout: float) -> "BaseFileLock | None":
    """Return the operating system's lock, held, or None if the file system has no locks."""
    from filelock import FileLock

    # filelock's own fallback knows only ENOSYS, and never frees a lock left by another machine.
    lock = FileLock(path, fallback_to_soft=False)
    try:
        lock.acquire(timeout=timeout)
    except OSError as error:
        if error.errno in _NO_SYSTEM_LOCKS:
            return None
        raise
    return lock


def _acquire_lease(path: Path, timeout: float) -> "BaseFileLock":
    from filelock import SoftFileLease

    lease = SoftFileLease(
        path.with_name(f"{path.name}.lease"),
        lease_duration=LEASE_SECONDS,
        heartbeat_interval=LEASE_SECONDS / 10,
        on_compromise=lambda _: warn(
            f"this process lost its lock on {path.parent}, perhaps while it was suspended; "
            "if another run is writing there, stop one of the two"
        ),
    )
    lease.acquire(timeout=max(timeout, 1.25 * LEASE_SECONDS))
    return lease
