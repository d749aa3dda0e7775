"""Inferences. Importing a module registers its kinds."""

from longboot.inference import density, intervals
from longboot.inference.base import Evidence, Inference, Record

__all__ = ["Evidence", "Inference", "Record", "density", "intervals"]
