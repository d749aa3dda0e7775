import functools
from collections.abc import Iterator

import numpy as np

from longboot.estimators.parametric import StationaryEstimator
from longboot.numerics import Floats, exact_likelihood
from longboot.numerics.arfima_fit import Likelihood
from longboot.sample import Sample

_LONGEST, _LONGEST_WITH_ARMA = 30_000, 5_000


class ExactMl(StationaryEstimator):
    """Exact Gaussian maximum likelihood for an ARFIMA(p, d, q) model.

    It minimises n log(x' R^-1 x) + log det R, where x is the series less its sample mean and R is
    the model's covariance matrix at unit innovation variance. Removing the mean biases d down in
    short series. The cost grows as n^2, so it stops at n = 30,000, or 5,000 with an ARMA part. It
    is valid for -1/2 < d < 1/2, and the estimate stays below 1/2 whether or not the series is
    stationary.

    With an ARMA part the likelihood may have several peaks, which are treated as in `whittle`.

    Sowell (1992); Dahlhaus (1989).
    """

    kind = "exact_ml"

    def check(self, n: int) -> Iterator[tuple[str, str]]:
        yield from super().check(n)
        if n > (longest := _LONGEST_WITH_ARMA if self.has_arma else _LONGEST):
            subject = "exact_ml with an ARMA part" if self.has_arma else "exact_ml"
            yield (
                "kind",
                f"{subject} costs n^2, and stops at n={longest:,}; for n={n:,} use whittle",
            )

    def likelihood(self, sample: Sample, level: Floats) -> Likelihood:
        x = np.ascontiguousarray(sample.centred / np.sqrt(level)[:, None])
        return functools.partial(exact_likelihood.likelihood, x)
