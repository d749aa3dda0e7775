"""A Monte Carlo runner for bootstrap inference on long-memory time series."""

from longboot.version import __version__

__all__ = ["__version__"]
