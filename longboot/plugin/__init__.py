"""Everything that a plugin imports, to add a DGP or a method of its own.

A decorated function is a component. Its name is its kind, and its further arguments are its
settings::

    import numpy as np
    from longboot import plugin

    @plugin.estimator(target="mean")
    def median(x):
        return np.median(x)

For more control, subclass one of the base classes, as longboot's own components do.

Begin with `decorators`. `provider` makes a class from a decorated function, on one of the bases in
`adapters`. `contracts` holds the tests that ``longboot check`` runs.
"""

from longboot.bootstraps import Bootstrap, Resampler
from longboot.components.settings import Bandwidth, Number, default
from longboot.dgps import Dgp
from longboot.estimators import Estimator, MemoryEstimator
from longboot.inference import Evidence, Inference, Record
from longboot.metrics import Metric
from longboot.numerics.models import Model
from longboot.plugin.decorators import bootstrap, dgp, estimator, inference, metric, statistic
from longboot.sample import Observed, Sample
from longboot.statistics import Null, Statistic

__all__ = [
    "Bandwidth",
    "Bootstrap",
    "Dgp",
    "Estimator",
    "Evidence",
    "Inference",
    "MemoryEstimator",
    "Metric",
    "Model",
    "Null",
    "Number",
    "Observed",
    "Record",
    "Resampler",
    "Sample",
    "Statistic",
    "bootstrap",
    "default",
    "dgp",
    "estimator",
    "inference",
    "metric",
    "statistic",
]
