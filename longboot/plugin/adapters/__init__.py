"""Components that hand their work to a user's function, and check what it returns.

Each family has a module, and `base` has what they share. `longboot.plugin.provider` makes a
subclass of one of these classes for each function, and sets its class variables.
"""

from longboot.plugin.adapters.base import OVERRIDABLE_SETTINGS, Hook, argument_names
from longboot.plugin.adapters.bootstraps import FunctionBootstrap, FunctionModelBootstrap
from longboot.plugin.adapters.dgps import FunctionDgp
from longboot.plugin.adapters.estimators import FunctionEstimator, FunctionMemoryEstimator
from longboot.plugin.adapters.inferences import EVIDENCE, INFERENCES
from longboot.plugin.adapters.metrics import RECORD_FIELDS, FunctionMetric
from longboot.plugin.adapters.statistics import FunctionStatistic, critical_table

__all__ = [
    "EVIDENCE",
    "INFERENCES",
    "OVERRIDABLE_SETTINGS",
    "RECORD_FIELDS",
    "FunctionBootstrap",
    "FunctionDgp",
    "FunctionEstimator",
    "FunctionMemoryEstimator",
    "FunctionMetric",
    "FunctionModelBootstrap",
    "FunctionStatistic",
    "Hook",
    "argument_names",
    "critical_table",
]
