from longboot.bootstraps import Bootstrap
from longboot.estimators import Estimator
from longboot.inference.base import Evidence, Inference
from longboot.inference.scoring import ACCURACY, Record
from longboot.numerics.acf_bias import hosking_bias
from longboot.numerics.models import ArfimaModel


class Hosking(Inference):
    """A sample autocorrelation less its asymptotic bias at the true parameters.

    The bias is -(1 - rho(lag)) c n^(2d-1) / (d (1 + 2d) gamma(0)), where gamma(k) tends to c
    k^(2d-1). That is the leading term for 0 < d < 1/2. The result may exceed 1. It is a
    comparator, and cannot be used on real data.

    Hosking (1996).
    """

    kind = "hosking"
    needs_resamples = False
    needs_truth = True
    reports = ACCURACY

    def infer(self, evidence: Evidence) -> Record:
        truth, lag = evidence.sample.truth, evidence.estimator.sample_acf_lag()
        assert lag is not None
        if not (isinstance(truth, ArfimaModel) and abs(truth.d) < 0.5):
            raise ValueError("hosking needs a simulated ARFIMA series with -1/2 < d < 1/2")
        return {"estimate": evidence.estimate - hosking_bias(truth, lag, evidence.sample.n)}

    def valid_d(self) -> tuple[float, float]:
        return 0.0, 0.5

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if estimator.sample_acf_lag() is None:
            return f"hosking corrects acf, not {estimator.kind}; use bias_correction"
        return None
