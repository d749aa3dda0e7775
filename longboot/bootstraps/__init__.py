"""Bootstraps, a module for each method."""

from longboot.bootstraps.base import Bootstrap, Resampler
from longboot.components.base import register_modules

__all__ = ["Bootstrap", "Resampler"]

register_modules(__name__)
