"""A Monte Carlo runner for bootstrap inference on long-memory time series.

What is exported here, with `longboot.plugin`, is the public API. It loads on first use, so that the
command line starts at once.
"""

import importlib
from typing import TYPE_CHECKING, Any

from longboot.errors import InputError, LongbootWarning, RunError
from longboot.version import __version__

if TYPE_CHECKING:
    from longboot import plugin
    from longboot.api import BootstrapResult, bootstrap, estimate, load, run, simulate

__all__ = [
    "BootstrapResult",
    "InputError",
    "LongbootWarning",
    "RunError",
    "__version__",
    "bootstrap",
    "estimate",
    "load",
    "plugin",
    "run",
    "simulate",
]


def __getattr__(name: str) -> Any:
    if name == "plugin":
        return importlib.import_module("longboot.plugin")
    if name in __all__:
        return getattr(importlib.import_module("longboot.api"), name)
    raise AttributeError(f"module 'longboot' has no attribute '{name}'")


def __dir__() -> list[str]:
    return __all__
