"""Components that hand their work to a user's function, and check what it returns.

Each family has a module, and `base` has what they share. `longboot.plugin.provider` makes a
subclass of one of these classes for each function, and sets its class variables.
"""

from longboot.plugin.adapters.estimators import FunctionEstimator, FunctionMemoryEstimator
from longboot.plugin.adapters.statistics import FunctionStatistic

__all__ = ["FunctionEstimator", "FunctionMemoryEstimator", "FunctionStatistic"]
