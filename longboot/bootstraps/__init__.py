"""Bootstraps. Importing a module registers its kinds."""

from longboot.bootstraps import local_periodogram, sieve, spectral_density
from longboot.bootstraps.base import Bootstrap, Resampler

__all__ = ["Bootstrap", "Resampler", "local_periodogram", "sieve", "spectral_density"]
