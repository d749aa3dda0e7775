"""A plugin that breaks the contract, as it ignores the generator that it is given."""

import numpy as np

from longboot import plugin


@plugin.dgp
def own_unseeded(n, rng):
    return np.random.default_rng().standard_normal(n)
