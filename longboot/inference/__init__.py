"""Inferences, a module for each method."""

from longboot.components.base import register_modules
from longboot.inference.base import Evidence, Inference, Record

__all__ = ["Evidence", "Inference", "Record"]

register_modules(__name__)
