"""Statistics of a break at the middle, whose laws on Gaussian series are known exactly."""

import numpy as np
from scipy.special import ndtr

from longboot.statistics import Statistic


class Halves(Statistic):
    """It has neither a p-value nor critical values. On white noise it is standard normal."""

    kind = "halves"
    null = "constant_mean"
    tail = "both"

    def compute(self, sample):
        first, second = np.split(sample.values, 2, axis=1)
        return (second.mean(axis=1) - first.mean(axis=1)) * np.sqrt(sample.n) / 2


class WithPValue(Halves):
    kind = "halves_p"

    def p_value(self, sample):
        return 2 * ndtr(-np.abs(self(sample)))


class WithTable(Halves):
    kind = "halves_table"

    def tabled_levels(self):
        return (0.05, 0.1)

    def critical_values(self, sample, alpha):
        value = {0.05: 1.96, 0.1: 1.645}[alpha]
        return -value, value


class Rise(Halves):
    kind = "rise"
    tail = "upper"


class Fall(Halves):
    kind = "fall"
    tail = "lower"


class Short(WithPValue):
    kind = "halves_short"
    null = "short_memory"


class Unstated(WithPValue):
    kind = "halves_unstated"
    null = Statistic.null
