"""The decorators that register a function as a kind of component.

Each has a module, and `common` has the steps that they share. A decorator returns the function
unchanged, so it can still be called and tested as it was written.
"""

from longboot.plugin.decorators.bootstraps import bootstrap
from longboot.plugin.decorators.dgps import dgp
from longboot.plugin.decorators.estimators import estimator
from longboot.plugin.decorators.inferences import inference
from longboot.plugin.decorators.metrics import metric
from longboot.plugin.decorators.statistics import statistic

__all__ = ["bootstrap", "dgp", "estimator", "inference", "metric", "statistic"]
