import functools

import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.bootstraps.sieve import Sieve
from longboot.estimators import Estimator
from longboot.estimators.irf import Irf
from longboot.inference.base import Evidence, Inference, Record
from longboot.numerics import Floats
from longboot.numerics.autoregression import reflect_roots
from longboot.numerics.models import ArfimaModel
from longboot.sample import Sample


class Kilian(Inference):
    """The impulse response of an autoregression whose coefficients are corrected for bias.

    The coefficients a become 2a - mean(a*), where a* is refitted to each resample of a sieve with the
    same fit. An inverse root z that then lies outside the unit circle is replaced by 1 / conj(z), where
    Kilian shrinks the correction instead. There is no second bootstrap. It is meant for -1/2 < d < 1/2.

    Kilian (1998), in the form of Grose, Martin and Poskitt (2014).
    """

    kind = "kilian"
    reports = ("bias", "sd", "rmse")

    def measure(self, estimator: Estimator, resamples: Sample) -> Floats:
        assert isinstance(estimator, Irf)
        return estimator.coefficients(resamples)

    def infer(self, evidence: Evidence) -> Record:
        estimator, corrected = evidence.estimator, []
        assert isinstance(estimator, Irf)
        for fitted, batches in zip(estimator.coefficients(evidence.sample), evidence.measured, strict=True):
            mean = sum(batch.sum(axis=0) for batch in batches) / evidence.resampled.shape[1]
            corrected.append(_stationary(tuple(2 * fitted[: np.size(mean)] - mean)).irf(estimator.lag))
        return {"estimate": np.array(corrected)}

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 0.5

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if not isinstance(estimator, Irf):
            return f"kilian corrects irf, not {estimator.kind}; use bias_correction"
        plain = isinstance(bootstrap, Sieve) and bootstrap.prefilter is None and bootstrap.centre != "trend"
        if not (plain and isinstance(bootstrap, Sieve) and bootstrap.fit_key == estimator.fit_key):
            return (
                "kilian resamples the estimator's own autoregression; use a sieve with no prefilter or trend, "
                "and with the irf's order, max_order, method and aic_mean"
            )
        return None


@functools.lru_cache(maxsize=256)
def _stationary(ar: tuple[float, ...]) -> ArfimaModel:
    """Every lag of a series asks for the same model."""
    return ArfimaModel(d=0, ar=tuple(reflect_roots(np.array(ar))))
