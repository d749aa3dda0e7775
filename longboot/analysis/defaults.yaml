# The methods that an analysis uses when its caller names none.
# A request's estimators, bootstraps and inferences are crossed. A setting cannot be an axis.

# The default answer: the memory, the mean and the trend.
answer:
  - estimators: [{kind: exponential_whittle, terms: averaged, taper: 0.02}]
    inferences: [{kind: bias_aware, ma: 0.6}, {kind: bias_aware_test, ma: 0.6}]
  - {estimators: [mean, trend], inferences: [model_average]}

# The shortest series that the default answer and the pilot can take.
shortest_series: 32

# The estimator when only a bootstrap or an inference is named.
estimator: local_whittle

# The estimator of d for warnings and plots, when the chosen methods have no suitable one.
pilot: local_whittle

calibration:
  # This estimator's fitted parameters become the settings of this DGP.
  fit: {kind: whittle, p: bic, q: bic}
  dgp: arfima
  # The intervals that are tried beside those of the default answer.
  resamples: 399
  further_candidates:
    - estimators:
        - {kind: local_whittle, m: n^0.5}
        - {kind: local_whittle, m: n^0.65}
        - {kind: local_whittle, m: n^0.75}
        - whittle
      inferences: [asymptotic]
    - estimators: [mean, trend]
      inferences: [asymptotic]
    - estimators: [local_whittle]
      bootstraps: [{kind: sieve, prefilter: local_whittle}, local_periodogram]
      inferences: [basic]
    - estimators: [mean]
      bootstraps: [{kind: sieve, prefilter: local_whittle}, moving_block, iid]
      inferences: [basic]
