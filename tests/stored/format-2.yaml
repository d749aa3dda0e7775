# The config of format-2/, a study as format version 2 stores it. Never run it into that folder again:
# its worth is that an earlier release wrote it. A new format version gets a new study beside it.
name: stored
seed: 7
replications: 8
resamples: 19
n: 48
dgp: {kind: arfima, d: [0.1, 0.3], ar: 0.4}
estimator: {kind: local_whittle, m: n^0.6}
bootstrap:
  - &local {kind: local_periodogram, k: 4}
  - {kind: moving_block, block: 4, prefilter: {kind: local_whittle, m: 8}}
  - {kind: sieve, order: 2}
inference: [asymptotic, basic, density, {kind: bootstrap_test, h0: 0.1}]
metrics: {kind: ratio, of: width, baseline_bootstrap: *local}
