"""Your own methods. A config loads them with `plugins: [my_method.py]`."""

import numpy as np

from longboot import plugin


# A function of one series is an estimator. Its name is its kind, and its other arguments are its
# settings. A whole-number setting may be written as a rule in n.
@plugin.estimator(target="d", invariant=True)
def aggregated_variance(x, longest="n^0.5"):
    """Estimate d from the variance of the means of k values, which falls as k^(2d - 1)."""
    sizes = np.unique(np.geomspace(1, longest, 6).astype(int))
    variances = [x[: x.size // k * k].reshape(-1, k).mean(axis=1).var(ddof=1) for k in sizes]
    return (np.polyfit(np.log(sizes), np.log(variances), 1)[0] + 1) / 2
