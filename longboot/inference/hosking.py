from longboot.bootstraps import Bootstrap
from longboot.estimators import Estimator
from longboot.estimators.acf import Acf
from longboot.inference.base import Evidence, Inference, Record
from longboot.numerics.acf_bias import hosking_bias
from longboot.numerics.models import ArfimaModel


class Hosking(Inference):
    """A sample autocorrelation less its asymptotic bias at the true parameters.

    The bias is -(1 - rho(lag)) c n^(2d-1) / (d (1 + 2d) gamma(0)), where gamma(k) tends to c k^(2d-1).
    That is the leading term for 0 < d < 1/2. It is a comparator, and cannot be used on real data.

    Hosking (1996).
    """

    kind = "hosking"
    needs_resamples = False
    needs_truth = True
    reports = ("bias", "sd", "rmse")

    def infer(self, evidence: Evidence) -> Record:
        truth, estimator = evidence.sample.truth, evidence.estimator
        assert isinstance(estimator, Acf)
        if not (isinstance(truth, ArfimaModel) and abs(truth.d) < 0.5):
            raise ValueError("hosking needs a simulated ARFIMA series with -1/2 < d < 1/2")
        return {"estimate": evidence.estimate - hosking_bias(truth, estimator.lag, evidence.sample.n)}

    def valid_d(self) -> tuple[float, float]:
        return 0.0, 0.5

    def cannot_serve(self, estimator: Estimator, bootstrap: Bootstrap | None) -> str | None:
        if not isinstance(estimator, Acf):
            return f"hosking corrects acf, not {estimator.kind}; use bias_correction"
        return None
