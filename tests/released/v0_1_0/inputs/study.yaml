# The stored study. It leaves out the kinds that the release got wrong at some setting, because
# their correction must compute their records again.
name: released
seed: 11
replications: 12
resamples: 19
plugins: [methods.py]
published: published.csv
n: 48
grids:
  # Built-in tests and intervals, with enough replications for a table to mark some of them.
  - replications: 40
    dgp: {kind: arfima, d: [0, 0.3], ar: [0, 0.6]}
    estimator: {kind: local_whittle, m: n^0.65}
    bootstrap: {kind: sieve, order: 1, prefilter: local_whittle}
    inference:
      - {kind: [asymptotic, basic], level: 0.9}
      - {kind: asymptotic_test, h0: [0, 0.3]}
    metrics:
      - size_adjusted
      - {kind: ratio, of: width, baseline_inference: {kind: asymptotic, level: 0.9}}
      - kind: difference
        of: coverage
        name: extra_coverage
        baseline_inference: {kind: asymptotic, level: 0.9}
      - {kind: own_excess, of: rejection}

  # Decorated functions.
  - dgp: {kind: own_noise, d: 0.3, mean: 2}
    estimator: [own_plain, {kind: own_batched, shrink: 0.9}]
    bootstrap: [own_pairs, {kind: own_wild, prefilter: own_plain}]
    inference: [{kind: own_symmetric, level: 0.8}, {kind: own_test, h0: 0.1}, own_unbiased]
    metrics: [own_median_error, own_offset, own_mean_p, {kind: own_gain, of: rmse}]
  - dgp: own_line
    estimator: [own_trimmed, {kind: own_rise, part: third}]
    bootstrap: {kind: own_pairs, size: n^(1/3), centre: trend, prefilter: [null, gph]}
    inference: [asymptotic, {kind: own_wide, factor: 3}, studentized]
  - dgp: own_line
    estimator: [own_fragile, own_plain]

  # Subclasses.
  - dgp: &ar {kind: own_ar, phi: 0.4}
    estimator: [own_mean, own_variance, own_slope]
    bootstrap: [own_fitted, own_draws]
    inference: [own_limits, own_spread]
  - dgp: *ar
    estimator: [own_slope, local_whittle]
    bootstrap: [own_ordinates, {kind: local_periodogram, k: 4, pilot: own_slope}]
    inference: [basic, own_score]
  - dgp: *ar
    estimator: own_mean
    inference: [asymptotic, {kind: asymptotic_test, h0: 1}]
  - dgp: *ar
    estimator: [{kind: own_halfway, memory: own_slope}, {kind: [acf, irf], lag: 1..3}]
    metrics: {kind: average, of: bias, lags: [[1, 2, 3]]}

tables:
  1A:
    title: Coverage
    metric: coverage
    rows: [inference]
    columns: [dgp_d, dgp_ar]
    only: {dgp: arfima}
  1B:
    title: Size and power
    metric: rejection
    rows: [h0]
    columns: [dgp_d, dgp_ar]
    only: {dgp: arfima}
  memory:
    metric: [bias, rmse]
    rows: [estimator, metric]
    columns: [dgp]
    only:
      - {estimator: own_plain, inference: null}
      - {estimator: own_slope, inference: null}
