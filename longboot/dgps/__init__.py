"""Data-generating processes (DGPs), which simulate series and know their true values.

Each process has a module. Begin with `base`, which defines `Dgp`, and then read `arfima`.
`innovations` holds the distributions of the shocks.
"""

from longboot.components.base import register_modules
from longboot.dgps.base import Dgp

__all__ = ["Dgp"]

register_modules(__name__)
