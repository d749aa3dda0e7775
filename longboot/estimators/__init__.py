"""Estimators, a module for each method."""

from longboot.components.base import register_modules
from longboot.estimators.base import Estimator, MemoryEstimator

__all__ = ["Estimator", "MemoryEstimator"]

register_modules(__name__)
