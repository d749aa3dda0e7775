# The recommended interval for d beside others, on designs that played no part in choosing it.
name: recommended_comparison
seed: 2
replications: 1000
n: [64, 256, 2000]
estimator: local_whittle
inference: asymptotic

grids:
  - dgp:
      - {kind: arfima, d: &d [-0.4, 0, 0.3, 0.6, 1], ma: [-0.5, 0.5]}
      - {kind: arfima, d: *d, ar: [-0.5, [0.8, -0.5], [0.3, 0.2]]}
      - {kind: arfima, d: *d, ar: 0.4, innovations: {kind: student_t, df: 3}}

  # Stress: short memory that passes for long memory. Level shifts in white noise belong here too.
  - dgp:
      - {kind: arfima, d: [0, 0.3], ar: 0.9}
      - {kind: arfima, d: [0, 0.3], ma: -0.9}
