# A study without a plugin, for the command lines.
seed: 3
replications: 10
resamples: 19
n: [32, 40]
dgp: {kind: arfima, d: 0.2, ar: [[0.3, -0.2]]}
estimator: {kind: gph, m: 8}
bootstrap: {kind: moving_block, block: 4, prefilter: local_whittle}
inference: [asymptotic, percentile]
