import math
from typing import Annotated

import numpy as np
from pydantic import Field

from longboot.components.settings import Bandwidth, default
from longboot.estimators.local_whittle import centred_logs
from longboot.numerics import Floats
from longboot.sample import Sample
from longboot.statistics.base import Statistic
from longboot.statistics.nulls import SHORT_MEMORY


class LobatoRobinson(Statistic):
    """Lobato and Robinson's test of short memory, from local Whittle's score at d = 0.

    The statistic is t = -sqrt(m) sum c_j I_j / sum I_j over j = 1..m, where I is the periodogram
    and c_j is log j less its mean. It is standard normal in the limit, and positive under long
    memory. The test is one-sided: large values reject. Level shifts make it large too, and so does
    short memory if m is large.

    Lobato and Robinson (1998).
    """

    kind = "lobato_robinson"
    view = "periodogram"
    null = SHORT_MEMORY
    m: Annotated[Bandwidth, Field(description="the number of frequencies")] = default("sqrt(n)")

    def compute(self, sample: Sample) -> Floats:
        power = sample.periodogram(self.m)
        score = np.einsum("ij,j->i", power, centred_logs(self.m))
        with np.errstate(invalid="ignore"):
            return -math.sqrt(self.m) * score / power.sum(axis=1)

    def p_value(self, sample: Sample) -> Floats:
        from scipy.special import ndtr

        return ndtr(-self(sample))

    def reach(self) -> int:
        return self.m
