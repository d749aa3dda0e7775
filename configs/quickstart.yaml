# How often do 95% intervals for d cover, and what does a short-memory AR term do to them?
name: quickstart
seed: 1
replications: 4000
resamples: 999
n: [128, 512]
dgp: {kind: arfima, d: 0.3, ar: [0, 0.6]}
estimator: {kind: local_whittle, m: [n^0.5, n^0.65]}
bootstrap:
  - {kind: sieve, prefilter: {kind: local_whittle, m: n^0.65}}
  - {kind: local_periodogram, k: 20, pilot: {kind: local_whittle, m: n^0.65}}
inference: [asymptotic, basic]
