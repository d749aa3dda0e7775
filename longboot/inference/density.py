from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.inference.base import Evidence, Inference
from longboot.inference.scoring import Measures, Record, scorer
from longboot.numerics.density import condense, density_distance, silverman_bandwidth

_POINTS = 50


class Density(Inference):
    """The bootstrap density of the estimator's error, for the metric `rmsd`.

    That metric is the root mean squared distance between the average bootstrap density and the
    Monte Carlo density, at the Monte Carlo errors. Both use a Gaussian kernel with Silverman's
    bandwidth. To keep records small, each series' resamples are kept as 50 points of equal weight.

    Arteche (2020), section 5.
    """

    kind = "density"
    reports = ("rmsd",)
    origin: Annotated[
        Literal["reference", "estimate"],
        Field(description="what resampled estimates are measured from"),
    ] = "reference"

    def infer(self, evidence: Evidence) -> Record:
        origin = evidence.reference if self.origin == "reference" else evidence.estimate
        points = condense(evidence.ordered, _POINTS) - origin[:, None]
        return {
            "density_of": evidence.estimate,
            "density_points": points.astype(np.float32),
            "density_bandwidth": silverman_bandwidth(evidence.ordered),
        }


@scorer("density_of", "density_points", "density_bandwidth")
def _score_densities(record: Record) -> Measures:
    errors = record["density_of"] - record["truth"]
    return {"rmsd": density_distance(errors, record["density_points"], record["density_bandwidth"])}
