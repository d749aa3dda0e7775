# Intervals for the mean, on designs that were fixed before any interval was tuned.
name: recommended_mean_comparison
seed: 2
replications: 1000

n: [50, 250, 1000, 5000]
dgp:
  - {kind: arfima, d: &d [-0.3, 0.1, 0.3, 0.45], ma: 0.5}
  - {kind: arfima, d: *d, ar: 0.7, ma: -0.3}
  - {kind: arfima, d: *d, ar: [[0.8, -0.5]]}
  - {kind: arfima, d: *d, ar: 0.35, innovations: &heavy {kind: student_t, df: 3}}
  - {kind: arfima, d: *d, ma: -0.65, innovations: *heavy}
  # Stress: roots near 1.
  - {kind: arfima, d: *d, ar: 0.9}
  - {kind: arfima, d: *d, ma: -0.9}
estimator: mean
inference: asymptotic
