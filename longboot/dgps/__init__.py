"""Data-generating processes, a module for each method."""

from longboot.components.base import register_modules
from longboot.dgps.base import Dgp

__all__ = ["Dgp"]

register_modules(__name__)
