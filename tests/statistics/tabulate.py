"""Simulate the tables in longboot/statistics/tables/: `python -m tests.statistics.tabulate`."""

import numpy as np

from longboot.estimators.local_whittle import centred_logs
from longboot.numerics.models import ArfimaModel
from longboot.numerics.partial_sums import self_normalised_change
from longboot.numerics.stationary import gaussian_series
from longboot.statistics.tabled_laws import TABLES

SEED = 1
BATCH = 100
LEVELS = np.array(
    [0.999, 0.99, 0.975, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.15, 0.1,
     0.075, 0.05, 0.025, 0.01, 0.005, 0.001]
)  # fmt: skip
QU_LEVELS = [0.1, 0.05, 0.025, 0.01]
QU_CRITICAL_VALUES = {0.02: [1.118, 1.252, 1.374, 1.517], 0.05: [1.022, 1.155, 1.277, 1.426]}
"""Qu (2011), Table 1, by trim."""
MEMORIES = [-0.499, -0.4, -0.3, -0.2, -0.1, 0, 0.1, 0.2, 0.3, 0.4, 0.499]


def qu_draws(count, steps=5000):
    """Draw from the limit of W, in a column for each trim.

    The limit is that of the weighted partial sums of white noise, from which the estimation of the
    scale and of d has removed a constant and the weights themselves.
    """
    rng, weights = np.random.default_rng(SEED), centred_logs(steps)
    weights = weights / np.linalg.norm(weights)
    draws = []
    for _ in range(count // BATCH):
        noise = rng.standard_normal((BATCH, steps))
        noise -= noise.mean(axis=1, keepdims=True) + np.outer(noise @ weights, weights)
        sums = np.abs(np.cumsum(weights * noise, axis=1))
        draws.append([sums[:, round(t * steps) - 1 :].max(axis=1) for t in QU_CRITICAL_VALUES])
    return np.concatenate(draws, axis=1).T


def mean_change_draws(d, count, n=1000):
    """Draw G on fractional noise. Every d has the same shocks, so the table is smooth in d."""
    rng, model = np.random.default_rng(SEED), ArfimaModel(d=d)
    batches = (gaussian_series(model, n, BATCH, rng) for _ in range(count // BATCH))
    return np.concatenate([self_normalised_change(x.copy(), 15 * n // 100) for x in batches])


def through(quantiles, published):
    """Shift simulated quantiles to pass through Qu's, so that the test rejects just as his does."""
    simulated = quantiles[np.isin(LEVELS, QU_LEVELS)]
    print("simulated", simulated.round(3), "published", published)
    return quantiles + np.interp(quantiles, [0, *simulated], [0, *(published - simulated)])


def write(name, parameter, rows):
    lines = [",".join([parameter, *(f"{level:g}" for level in LEVELS)])]
    lines += [",".join([f"{key:g}", *(f"{q:.3f}" for q in row)]) for key, row in rows.items()]
    (TABLES / f"{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


def main():
    simulated = np.quantile(qu_draws(100_000), 1 - LEVELS, axis=0).T
    pairs = zip(QU_CRITICAL_VALUES.items(), simulated, strict=True)
    write("qu", "trim", {trim: through(row, published) for (trim, published), row in pairs})
    rows = {d: np.quantile(mean_change_draws(d, 50_000), 1 - LEVELS) for d in MEMORIES}
    write("mean_change", "d", rows)


if __name__ == "__main__":
    main()
