from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from longboot.bootstraps import Bootstrap
from longboot.estimators import Estimator
from longboot.inference.base import Evidence, Inference
from longboot.inference.scoring import ACCURACY, Record


class BiasCorrection(Inference):
    """The estimate less its bootstrap bias.

    The bias is the mean of the resampled estimates less the reference value. The reference value is
    the one that holds in the bootstrap's world, such as a fitted sieve's own autocorrelation. On
    Fisher's scale, the estimate, the resampled estimates and the reference value all pass through
    atanh, and the result through tanh. That keeps a corrected autocorrelation between -1 and 1,
    which `scale: linear` does not.

    Efron and Tibshirani (1993), chapter 10; Grose, Martin and Poskitt (2014) under long memory.
    """

    kind = "bias_correction"
    reports = ACCURACY
    scale: Annotated[
        Literal["auto", "linear", "fisher"],
        Field(
            description="where the bias is removed; auto is fisher for an acf, and otherwise linear"
        ),
    ] = "auto"

    def infer(self, evidence: Evidence) -> Record:
        if self.scale == "linear" or not evidence.estimator.target.is_correlation:
            bias = evidence.resampled.mean(axis=1) - evidence.reference
            return {"estimate": evidence.estimate - bias}
        bias = np.arctanh(evidence.resampled).mean(axis=1) - np.arctanh(evidence.reference)
        return {"estimate": np.tanh(np.arctanh(evidence.estimate) - bias)}

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if self.scale == "fisher" and not estimator.target.is_correlation:
            return (
                f"Fisher's scale is for correlations, which {estimator.kind} does not give; "
                "use scale: linear"
            )
        return None
