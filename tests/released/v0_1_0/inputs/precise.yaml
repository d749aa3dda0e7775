# A study that runs to a target MCSE.
replications: 2000
target_mcse: {bias: 0.015}
n: 32
dgp: {kind: fgn, d: 0.2}
estimator: {kind: gph, m: [6, 12]}
