"""Tables of a fractional filter's output, from which it is interpolated at any d.

The output is a smooth function of d. A search with an ARMA part needs it at about a hundred values
of d, and a polynomial through 12 to 20 Chebyshev nodes gives them all.
"""

import math

import numpy as np

from longboot.numerics import Floats
from longboot.numerics.jit import kernel
from longboot.numerics.newton import SPACING

NO_NODES = np.empty(0)
"""Given these in place of nodes, a kernel runs its filter and reads no table."""
_GROUP = 4
"""`interpolate` reads this many rows of a table in each pass."""


def nodes_for(lower: float, upper: float, n: int, precision: float, pole: float) -> Floats:
    """Return the values of d at which to tabulate, for a relative error of about `precision`.

    The weights of a filter of length n vary as n^-d, and may be singular at d = `pole`.
    """
    centre, radius = (lower + upper) / 2, (upper - lower) / 2 + SPACING
    growth, decay = radius * math.log(n) / 2, math.acosh((pole - centre) / radius)
    count = 2 * _GROUP
    while max(growth**count / math.factorial(count), math.exp(-decay * count)) > precision:
        count += _GROUP
    return centre + radius * np.cos(math.pi * (np.arange(count) + 0.5) / count)


@kernel
def interpolate(table: Floats, nodes: Floats, d: float, out: Floats) -> None:
    """Fill `out` with the polynomial through the rows of `table`, which are values at `nodes`."""
    # Lagrange's weights are in the barycentric form, in which a node's own weight alternates in
    # sign and is proportional to the gap between its neighbours.
    count, total = nodes.size, 0.0
    weights = np.empty(count)
    for k in range(count):
        gap = nodes[max(k - 1, 0)] - nodes[min(k + 1, count - 1)]
        weights[k] = (1 - 2 * (k % 2)) * gap / (d - nodes[k] if d != nodes[k] else 1e-100)
        total += weights[k]
    for t in range(out.size):
        out[t] = 0.0
    for k in range(0, count, _GROUP):
        a, b = weights[k] / total, weights[k + 1] / total
        c, e = weights[k + 2] / total, weights[k + 3] / total
        for t in range(out.size):
            out[t] += (
                a * table[k, t] + b * table[k + 1, t] + c * table[k + 2, t] + e * table[k + 3, t]
            )
