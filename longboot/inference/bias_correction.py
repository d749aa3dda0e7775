from math import comb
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

    Each further iteration removes the bias of the correction itself. It resamples every resample
    once more, and so costs a fit of the bootstrap for each. If b_j is the mean error at level j,
    two iterations remove 2 b_1 - b_2, and k remove the sum of (-1)^(j + 1) C(k, j) b_j. The bias
    falls and the variance rises.

    Efron and Tibshirani (1993), chapter 10; Grose, Martin and Poskitt (2014) under long memory;
    Hall and Martin (1988) for iterating, and Chang and Hall (2015) for one resample of each.
    """

    kind = "bias_correction"
    reports = ACCURACY
    scale: Annotated[
        Literal["auto", "linear", "fisher"],
        Field(
            description="where the bias is removed; auto is fisher for an acf, and otherwise linear"
        ),
    ] = "auto"
    iterations: Annotated[
        Annotated[int, Field(ge=1, le=4, strict=True)] | None,
        Field(description="the levels of resampling; 1 if left out"),
    ] = None

    def levels_of_resampling(self) -> int:
        return self.iterations or 1

    def infer(self, evidence: Evidence) -> Record:
        is_fisher = self.scale != "linear" and evidence.estimator.target.is_correlation
        onto, back = (np.arctanh, np.tanh) if is_fisher else (np.positive, np.positive)
        by_level = [onto(evidence.resampled).mean(axis=1) - onto(evidence.reference)]
        for level in evidence.deeper:
            by_level.append(np.mean(onto(level.resampled) - onto(level.reference), axis=1))
        bias = sum(
            (-1) ** (j + 1) * comb(len(by_level), j) * mean_error
            for j, mean_error in enumerate(by_level, start=1)
        )
        return {"estimate": back(onto(evidence.estimate) - bias)}

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if self.scale == "fisher" and not estimator.target.is_correlation:
            return (
                f"Fisher's scale is for correlations, which {estimator.kind} does not give; "
                "use scale: linear"
            )
        return None
