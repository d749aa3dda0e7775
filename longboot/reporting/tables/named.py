"""The tables that a config names under ``tables``."""

from longboot.reporting.tables.request import named_pivots

__all__ = ["named_pivots"]
