"""Bootstraps, which are fitted to one series and then draw resamples of it.

Each method has a module. Begin with `base`, which defines `Bootstrap` and `Resampler`. Then read
`time_domain`, which holds the centring and prefiltering that most methods share, and `iid`, the
shortest method. `linear` computes views of resamples straight from their shocks, for speed.
`scheme` says what process the resamples imitate, and `past` makes them stationary.
`short` is the base of those with resamples shorter than the series, and `same` builds a bootstrap
around its method's own estimator. `claims` says where the intervals and tests are valid.
"""

from longboot.bootstraps.base import Bootstrap, Resampler
from longboot.components.base import register_modules

__all__ = ["Bootstrap", "Resampler"]

register_modules(__name__)
