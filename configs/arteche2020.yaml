# Arteche (2020): a frequency-domain local bootstrap for the local Whittle estimator, Tables 1-8.
name: arteche2020
seed: 1
replications: 1000
resamples: 1000
published: published/arteche2020.csv

dgp: {kind: arfima, d: [-0.4, 0.4, 0.7], ar: [0, 0.6]}

inference:
  - asymptotic
  - percentile                         # the paper names no type; this one fits its coverages
  - {kind: density, origin: estimate}  # it measures resamples from the estimate, not from the pilot

grids:
  - n: 64
    # The paper states no search range. This one is fitted to its widths at m = 3.
    estimator: &small {kind: local_whittle, m: [3, 8, 15], lower: -1.4, upper: 1.825}
    bootstrap:
      # As in the paper, no mean is removed or restored, and a sieve starts from the first observations.
      - &sbs {kind: sieve, centre: none, start: first}
      - {<<: *sbs, prefilter: *small}
      - {kind: spectral_density, centre: none, prefilter: *small}
      - {kind: local_periodogram, k: [3, 5, 10, 25], pilot: *small}
    metrics: &ratio {kind: ratio, of: rmsd, baseline_bootstrap: *sbs}

  - n: 128
    estimator: &large {<<: *small, m: [5, 15, 30]}
    bootstrap:
      - *sbs
      - {<<: *sbs, prefilter: *large}
      - {kind: spectral_density, centre: none, prefilter: *large}
      - {kind: local_periodogram, k: [5, 10, 20, 50], pilot: *large}
    metrics: *ratio
