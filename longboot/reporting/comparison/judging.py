"""The earlier names of what `verdicts` holds."""

from longboot.reporting.comparison.verdicts import by_table, compare, misses
from longboot.reporting.comparison.verdicts import has_published_values as has_printed_numbers

__all__ = ["by_table", "compare", "has_printed_numbers", "misses"]
