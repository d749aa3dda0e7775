# Kapetanios and Papailias (2011): block bootstraps of the fractionally differenced series, Tables 1-7.
# This is the study as the text describes it. Most printed numbers differ: see docs/studies/kapetanios2011.md.
name: kapetanios2011
seed: 1
replications: 1000
published: published/kapetanios2011.csv

n: [100, 400, 1000]
dgp:
  # The paper states no start. Zeros (type II) fit its exact rows for the mean.
  - &table1 {kind: arfima, d: [0.2, 0.4, 0.8], start: zero}
  - {<<: *table1, ar: 0.8}
  - {<<: *table1, ma: 0.8}
  - {<<: *table1, ar: -0.3, ma: 0.4}
  - {<<: *table1, ar: 0.3, ma: -0.4}
  - {<<: *table1, ar: [[0.2, 0.7]]}
  - {<<: *table1, ar: [[0.7, 0.2]]}

grids:
  # Local Whittle: the exact rows, the bootstrap rows, and coverage, which the paper does not report.
  - estimator: &whittle {kind: local_whittle, m: n^0.5, upper: 2.5}
    resamples: 1000
    bootstrap: &bootstraps
      - kind: nonoverlapping_block
        block: &lengths [round(n^(1/3)), round(n^(1/4)), round(n^(1/5))]
        remainder: drop  # the paper draws from the floor(n/b) whole blocks
        prefilter: *whittle
      - {kind: moving_block, block: *lengths, prefilter: *whittle}
      - {kind: circular_block, block: auto, prefilter: *whittle}
      - {kind: stationary, block: auto, prefilter: *whittle}
      - {kind: sieve, order: log(n)^2, method: yule_walker, start: zero}
    inference:
      # The printed bounds are called 95%, and lie where the 5% and 95% quantiles do.
      - &exact {kind: sampling_distribution, level: 0.9}
      - {kind: distribution, level: 0.9}
      - &intervals {kind: basic, level: [0.9, 0.95]}
    metrics: {kind: ratio, of: sd, baseline_inference: *exact}

  # The normalised mean: exact rows are scaled by the true d, and bootstrap rows by its estimate.
  - estimator: &at_true_d {kind: normalised_mean, memory: true_d}
    inference: *exact

  - estimator: {kind: normalised_mean, memory: *whittle}
    resamples: 199
    bootstrap: *bootstraps
    inference: {kind: distribution, level: 0.9, origin: reference}
    metrics: {kind: ratio, of: sd, baseline_estimator: *at_true_d, baseline_inference: *exact}

  # Coverage of the mean, from the same resamples.
  - estimator: mean
    resamples: 199
    bootstrap: *bootstraps
    inference: *intervals
