"""Estimators of d, the mean, a trend, autocorrelations and impulse responses.

Each method has a module. Begin with `base`, which defines `Estimator`, and then read
`local_whittle`, a short example. Five modules hold shared parts: `parametric` (ARFIMA likelihoods),
`autoregressive` (AR fits), `contaminated` (local Whittle under level shifts or noise), and `noise`
and `adjustments` (the standard errors of `mean` and `trend`).
"""

from longboot.components.base import register_modules
from longboot.estimators.base import Estimator, MemoryEstimator

__all__ = ["Estimator", "MemoryEstimator"]

register_modules(__name__)
