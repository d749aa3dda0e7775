# The recommended interval for d beside others. docs/choosing.md discusses the results.
name: recommended_comparison
seed: 2
replications: 1000

grids:
  # Held out at first. The number of cosines was raised after these results had been seen.
  - &recommended
    n: [64, 256, 2000]
    dgp: &processes
      - {kind: arfima, d: &d [-0.4, 0, 0.3, 0.6, 1], ma: [-0.5, 0.5]}
      - {kind: arfima, d: *d, ar: [-0.5, [0.8, -0.5], [0.3, 0.2]]}
      - {kind: arfima, d: *d, ar: 0.4, innovations: {kind: student_t, df: 3}}
      # Stress: what passes for long memory, or hides it.
      - {kind: arfima, d: [0, 0.3], ar: 0.9}
      - {kind: arfima, d: [0, 0.3], ma: -0.9}
      - {kind: level_shifts, d: [0, 0.3]}
    estimator: exponential_whittle
    inference: bias_aware
  - &polynomial
    <<: *recommended
    estimator: {kind: local_polynomial_whittle, degree: 2, m: n^0.7}
    inference: {kind: bias_aware, ar: 0, ma: 0}  # limits from white noise alone
  - &textbook
    <<: *recommended
    estimator: [{kind: local_whittle, m: [n^0.5, n^0.65]}, {kind: gph, m: n^0.5}, {kind: whittle, p: 1}]
    inference: asymptotic
  - <<: *textbook
    n: 256
    replications: 300
    estimator: {kind: whittle, p: bic, q: bic}
  - &bootstraps
    n: [64, 256]
    dgp: *processes
    replications: 500
    resamples: 199
    estimator: local_whittle
    bootstrap:
      - local_periodogram
      - {kind: sieve, prefilter: local_whittle}
      - {kind: moving_block, prefilter: local_whittle}
    inference: percentile

  # The rule of the first attempt, and the weakest spot of both: the longest series with two cosines.
  - {<<: *recommended, estimator: {kind: exponential_whittle, terms: "max(1, log2(n) - 5)"}}
  - {<<: *recommended, n: 148, dgp: &cycle {kind: arfima, d: 0.3, ar: [[0.8, -0.5]]}}
  - {<<: *polynomial, n: 148, dgp: *cycle}

  # Held out: fixed before that change, and not run until after it.
  - <<: *recommended
    n: &fresh_sizes [100, 400, 1500]
    dgp: &fresh
      - {kind: arfima, d: &fresh_d [-0.4, 0.2, 0.5, 1], ar: 0.5, ma: [0.4, -0.2]}
      - {kind: arfima, d: *fresh_d, ar: [[0.9, -0.4], [-0.6, -0.4]]}
      - {kind: arfima, d: *fresh_d, ma: [[-0.3, -0.2]]}
      - {kind: arfima, d: *fresh_d, ar: -0.7, innovations: {kind: student_t, df: 4}}
  - {<<: *polynomial, n: *fresh_sizes, dgp: *fresh}
  - {<<: *textbook, n: *fresh_sizes, dgp: *fresh}

  # The designs on which the rule was chosen.
  - {<<: *recommended, n: &sizes [128, 512], dgp: &tuning {kind: arfima, d: [-0.4, 0.4, 0.7], ar: [0, 0.6]}}
  - {<<: *polynomial, n: *sizes, dgp: *tuning}
  - {<<: *textbook, n: *sizes, dgp: *tuning}
  - {<<: *bootstraps, n: *sizes, dgp: *tuning}

  # Held out: fixed before the averaged estimator was tuned, and not run until it was final.
  - <<: *recommended
    n: &held_out_sizes [80, 180, 350, 1000]
    dgp: &held_out
      - {kind: arfima, d: &held_out_d [-0.3, 0.15, 0.8, 1.2], ar: [[1, -0.5], [0.4, -0.6], [-0.9, -0.5]]}
      - {kind: arfima, d: *held_out_d, ar: 0.3, ma: -0.6}
      - {kind: arfima, d: *held_out_d, ar: -0.4, ma: 0.7, innovations: {kind: skewed, skewness: 2}}
      - {kind: arfima, d: *held_out_d, ma: [[0.6, 0.3]], innovations: garch}
      - {kind: arfima, d: *held_out_d, ar: [[0.6, -0.3]], ma: 0.3, innovations: {kind: student_t, df: 5}}
      - {kind: arfima, d: *held_out_d, ar: 0.55, innovations: {kind: student_t, df: 2.5}}
  - {<<: *polynomial, n: *held_out_sizes, dgp: *held_out}
  - {<<: *textbook, n: *held_out_sizes, dgp: *held_out}
