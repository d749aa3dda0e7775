"""Data-generating processes. Importing a module registers its kinds."""

from longboot.dgps import arfima, innovations
from longboot.dgps.base import Dgp

__all__ = ["Dgp", "arfima", "innovations"]
