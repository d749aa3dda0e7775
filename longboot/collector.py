"""Keeping the garbage collector out of the way while libraries load and kernels compile.

Both make hundreds of thousands of objects that stay, and each collection goes through them in vain.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused(*, keep: bool = False) -> Iterator[None]:
    """Collect no cycles during a block.

    Parameters
    ----------
    keep : bool
        Whether to exempt all that then exists from later collections. Ask for it only in a process
        that is longboot's own, and before any data is read.
    """
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if keep:
            gc.freeze()
        if was_enabled:
            gc.enable()
