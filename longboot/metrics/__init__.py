"""Metrics that a config lists under ``metrics``, each computed from one or more cells.

The cells of a design share their series, and these metrics' MCSEs allow for that. A cell's own
metrics, such as coverage, belong to its inference. `of_estimates` has those that a config adds to
them, such as `mse`. Begin with `base`, then `ratio`.
"""

from longboot.components.base import register_modules
from longboot.metrics.base import CellRecords, Metric

__all__ = ["CellRecords", "Metric"]

register_modules(__name__)
