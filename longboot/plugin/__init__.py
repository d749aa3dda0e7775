"""Everything that a plugin imports, to add its own DGP, estimator, bootstrap, inference or metric.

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
from longboot.plugin.decorators import bootstrap, dgp, estimator, inference, metric
from longboot.sample import Observed, Sample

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
    "Number",
    "Observed",
    "Record",
    "Resampler",
    "Sample",
    "bootstrap",
    "default",
    "dgp",
    "estimator",
    "inference",
    "metric",
]
