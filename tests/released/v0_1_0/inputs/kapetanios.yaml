# A small study with the three components of the plugin that the release shipped.
name: kapetanios
replications: 8
resamples: 19
plugins: [kapetanios2011_as_printed.py]
n: 100
dgp: {kind: screened_arfima, d: [0.2, 0.8], ar: 0.3, start: zero, m: n^0.5, within: 0.08}
grids:
  - estimator:
      - &whittle {kind: padded_whittle, m: n^0.5}
      - {kind: normalised_mean, memory: true_d}
    inference: {kind: sampling_distribution, level: 0.9}
  - estimator: {kind: normalised_mean, memory: *whittle}
    bootstrap:
      - {kind: moving_block, block: round(n^(1/3)), prefilter: *whittle, centre: none}
      - {kind: sieve, order: log(n)^2, method: yule_walker, start: zero, centre: none}
    inference: {kind: average_draw, level: 0.9}
