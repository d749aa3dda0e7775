# Run it with `longboot run study.yaml`. `longboot list` shows every component.
name: study                 # the results go to results/study
plugins: [my_method.py]     # Python files beside this one
seed: 1
replications: 200           # raise it later: only the new ones are computed
resamples: 99

# A list is an axis, and axes are crossed: these are four designs.
n: [128, 256]
dgp: {kind: arfima, d: [0, 0.3]}

estimator:
  - aggregated_variance     # from the plugin
  - {kind: local_whittle, m: n^0.65}

# Difference by an estimate of d, resample, and integrate back.
bootstrap: {kind: sieve, prefilter: local_whittle}
inference: {kind: basic, level: 0.95}
