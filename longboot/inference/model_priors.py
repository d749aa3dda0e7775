"""The ARFIMA models that `model_average` averages over, and their prior weights.

The weights were tuned on the designs of the studies ``recommended_mean`` and
``recommended_trend``, for the narrowest 95% intervals that cover at least 0.95 on every one. They
are not beliefs: they favour negative MA terms, which hide long memory and so threaten coverage.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.models import ArfimaModel


@dataclass(frozen=True, eq=False)
class Prior:
    """A grid of models that crosses d with one AR or one MA term, and a weight for each model.

    Attributes
    ----------
    terms : int
        The number of terms that least squares fits: 1 for a mean, and 2 for a line.
    memories : ndarray
        The values of d.
    tilt : float
        The weight of d is exp(tilt d).
    ar, ma : mapping
        The weight of each coefficient, where a model with neither term has the weight 1.
    widening : float
        The factor by which each model's scale of the error is multiplied.
    """

    terms: int
    memories: Floats
    tilt: float
    ar: Mapping[float, float]
    ma: Mapping[float, float]
    widening: float = 1.0

    def models(self) -> list[ArfimaModel]:
        """Return the models, in the order of `log_weights`."""
        parts = [
            ArfimaModel(),
            *(ArfimaModel(ar=(coefficient,)) for coefficient in self.ar),
            *(ArfimaModel(ma=(coefficient,)) for coefficient in self.ma),
        ]
        return [replace(part, d=d) for d in self.memories.tolist() for part in parts]

    def log_weights(self) -> Floats:
        """Return the logarithm of each model's weight, up to a constant."""
        of_parts = np.log([1, *self.ar.values(), *self.ma.values()])
        return np.add.outer(self.tilt * self.memories, of_parts).ravel()


MEAN_PRIOR = Prior(
    terms=1,
    memories=np.linspace(-0.425, 0.475, 19),
    tilt=1.8,
    ar={-0.7: 0.15, -0.35: 0.15, 0.2: 0.1, 0.4: 0.1, 0.6: 1.3, 0.8: 0.15},
    ma={-0.8: 0.15, -0.6: 2.5, -0.4: 0.7, -0.2: 1, 0.5: 0.05},
)
TREND_PRIOR = Prior(
    terms=2,
    memories=np.linspace(-0.4, 1.4, 19),
    tilt=0,
    ar={-0.7: 0.4, -0.35: 0.4, 0.2: 0.2, 0.4: 0.3, 0.6: 1, 0.8: 3},
    ma={-0.8: 2, -0.6: 1.5, -0.4: 1.5, -0.2: 2, 0.5: 0.15},
    widening=1.03,
)
STATIONARITY_PRIOR = replace(MEAN_PRIOR, memories=np.linspace(-0.4, 1.4, 10), tilt=0)
"""It has as much weight above d = 1/2 as below, and serves to ask if a series has a mean."""
