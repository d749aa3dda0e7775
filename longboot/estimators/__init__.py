"""Estimators. Importing a module registers its kinds."""

from longboot.estimators import local_whittle
from longboot.estimators.base import Estimator, MemoryEstimator

__all__ = ["Estimator", "MemoryEstimator", "local_whittle"]
