"""A plugin whose true values cannot be read from the names of its settings, or whose cells fail."""

import numpy as np

from longboot import plugin


class Hurst(plugin.Dgp):
    kind = "hurst_noise"
    H: plugin.Number = 0.5

    def draw(self, n, count, rng):
        return rng.standard_normal((count, n))

    def truth(self):
        return plugin.Model(d=self.H - 0.5)


class Unknown(plugin.Dgp):
    kind = "unknown_memory"

    def draw(self, n, count, rng):
        return rng.standard_normal((count, n))

    def truth(self):
        return plugin.Model()


@plugin.estimator(standard_error=True)
def never_finite(x):
    return np.nan, 1.0


@plugin.dgp
def never_drawn(n, rng, d=0.0):
    raise ArithmeticError
