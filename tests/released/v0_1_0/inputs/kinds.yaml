# Every built-in kind at its defaults, and then with other settings.
seed: 5
replications: 4
resamples: 19
n: 64
dgp: {kind: arfima, d: 0.2, ar: 0.3}
estimator: local_whittle
grids:
  - dgp:
      - {kind: [added_noise, arfima, fgn, level_shifts]}
      # The release's stationary draws from these shocks depended on the machine.
      - {kind: arfima, d: 0.2, start: zero, innovations: [gaussian, garch, skewed, student_t]}
  - estimator:
      kind: [acf, detrended, exact_local_whittle, exact_ml, exponential_whittle, gph,
             haslett_raftery, irf, local_polynomial_whittle, local_whittle, mean, normalised_mean,
             smoothed_periodogram, tapered_local_whittle, trend, true_d, tuned_local_whittle,
             two_step_elw, whittle]
  - estimator:
      - kind: [exact_local_whittle, exact_ml, exponential_whittle, gph, haslett_raftery,
               local_polynomial_whittle, mean, smoothed_periodogram, tapered_local_whittle,
               two_step_elw, whittle]
      - {kind: trend, adjustment: [feasible, none, oracle]}
    inference: asymptotic
  - bootstrap:
      kind: [circular_block, iid, local_periodogram, moving_block, nonoverlapping_block,
             parametric, sieve, spectral_density, stationary, wild_sieve]
    inference: basic
  - bootstrap: sieve
    inference: [asymptotic, asymptotic_test, bc, bias_correction, bootstrap_test, density,
                distribution, normal, percentile, sampling_distribution, studentized,
                warp_interval, warp_test]
    metrics: [{kind: [ratio, difference], of: width, baseline_inference: asymptotic}]
  - estimator: exponential_whittle
    inference: [bias_aware, bias_aware_test]
  - estimator: acf
    bootstrap: sieve
    inference: [hosking, lee_ko, bias_correction]
  - estimator: irf
    bootstrap: sieve
    inference: kilian

  - dgp:
      - {kind: arfima, d: 0.7, ma: 0.4, sigma: 2, mean: 1, slope: 0.1,
         start: [stationary, zero, pinned]}
      - {kind: fgn, d: 0.3, sigma: 2, mean: 1, slope: 0.1}
      - {kind: level_shifts, shifts: 3, size: 2}
      - {kind: added_noise, signal: {kind: arfima, d: 0.4}, ratio: 0.5}
  - estimator:
      - {kind: local_whittle, m: 10, lower: 0, upper: 0.6}
      - {kind: gph, m: n^0.6, se: regression}
      - {kind: exact_local_whittle, mean: [none, first]}
      - {kind: two_step_elw, trend_order: 1}
      - {kind: exponential_whittle, terms: 3}
      - {kind: smoothed_periodogram, truncation: n^0.7}
      - {kind: [exact_ml, haslett_raftery], p: 1}
    inference: {kind: asymptotic_test, alpha: 0.2, h0: 0.1, alternative: [greater, less]}
  - bootstrap:
      - kind: [circular_block, iid, moving_block, nonoverlapping_block, sieve, spectral_density,
               stationary, wild_sieve]
        prefilter: gph
      - {kind: nonoverlapping_block, block: 5, remainder: drop, centre: [trend, none]}
      - {kind: sieve, order: 2, method: yule_walker, start: [first, zero], residuals: wrapped}
      - {kind: local_periodogram, k: 5, pilot: gph}
      - {kind: parametric, pilot: exact_ml}
    inference: {kind: basic, level: 0.8}
  - bootstrap: {kind: sieve, prefilter: local_whittle, null_d: 0.1}
    inference: {kind: bootstrap_test, h0: 0.1, tails: [symmetric, equal]}
