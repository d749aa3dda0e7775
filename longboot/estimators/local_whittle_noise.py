from typing import Annotated

from pydantic import Field

from longboot.estimators.contaminated import Bound, ContaminatedWhittle
from longboot.numerics.contaminated_whittle import ContaminatedSpectrum


class LocalWhittleNoise(ContaminatedWhittle):
    """The local Whittle estimator of d for a long-memory signal that is observed with white noise.

    It finds the global minimum of log mean(I_j / g_j) + mean(log g_j) over j = 1..m, where I is the
    periodogram, g_j = w_j^(-2d) + theta, and 0 <= theta <= 10,000. The noise must be uncorrelated
    with the signal. It is consistent for 0 < d < 1, and normal for d < 3/4. The standard error is
    from Fisher's information at the fitted spectrum, with theta unknown.

    At d = 0 the signal cannot be told from the noise, and the estimate may fall anywhere. So a test
    of d = 0 is refused, and a bootstrap interval that excludes 0 is no evidence of long memory.

    Hurvich, Moulines and Soulier (2005).
    """

    kind = "local_whittle_noise"
    lower: Annotated[Bound, Field(gt=0, description="the least d searched")] = 0.01

    def spectrum(self, n: int) -> ContaminatedSpectrum:
        return ContaminatedSpectrum(n, self.m, shifts=False, noise=True)

    def is_unidentified_at(self, value: float) -> bool:
        return value <= 0

    def valid_d(self) -> tuple[float, float]:
        return 0.01, 1.0
