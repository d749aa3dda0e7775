import numpy as np

from longboot.bootstraps import Bootstrap
from longboot.estimators import Estimator
from longboot.estimators.autoregressive import Autoregressive
from longboot.inference.base import Evidence, Inference
from longboot.inference.scoring import ACCURACY, Record
from longboot.numerics.acf_bias import lag_one_bias
from longboot.numerics.models import ArfimaModel


class LeeKo(Autoregressive, Inference):
    """The lag-1 sample autocorrelation less an analytic estimate of its bias.

    The mean of a ratio C_1 / C_0 is about (m_1 / m_0)(1 - cov(C_1, C_0) / (m_1 m_0) +
    var(C_0) / m_0^2), where m_i is the mean of the sample autocovariance C_i. The moments are those
    of a Gaussian series that follows the fitted autoregression. The result may exceed 1. It is
    meant for -1/2 < d < 1/2.

    Lee and Ko (2009), as described by Grose, Martin and Poskitt (2014); Marriott and Pope (1954).
    """

    kind = "lee_ko"
    needs_resamples = False
    reports = ACCURACY

    def infer(self, evidence: Evidence) -> Record:
        fits = [ArfimaModel(d=0, ar=tuple(ar)) for ar in self.coefficients(evidence.sample)]
        biases = [lag_one_bias(fit.autocovariances(evidence.sample.n - 1)) for fit in fits]
        return {"estimate": evidence.estimate - np.array(biases)}

    def valid_d(self) -> tuple[float, float]:
        return -0.5, 0.5

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if estimator.sample_acf_lag() != 1:
            return (
                "lee_ko corrects acf at lag 1 only; "
                "give it a grid of its own, or use bias_correction"
            )
        return None
