# A study whose printed numbers are far from the truth.
replications: 20
n: 32
dgp: {kind: arfima, d: [0, 0.2]}
estimator: gph
published: disputed.csv
