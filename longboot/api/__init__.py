"""The functions that `longboot` exports, for scripts, notebooks and the command line."""

from longboot.api.loading import load
from longboot.api.methods import BootstrapResult, bootstrap, estimate, simulate
from longboot.api.running import run

__all__ = ["BootstrapResult", "bootstrap", "estimate", "load", "run", "simulate"]
