# Hou and Perron (2014): local Whittle estimation under random level shifts, Table 1.
# The design and the published values are at second hand, from the examples of pyelw.
name: hou_perron2014
seed: 1
replications: 2000
published: published/hou_perron2014.csv

n: [256, 512, 1024, 2048, 4096]
dgp: {kind: level_shifts, d: 0, ar: [0, 0.3, 0.6], shifts: [0, 5, 10, 20]}
estimator: {kind: hou_perron, m: [n^0.6, n^0.7, n^0.8]}

tables:
  1:
    title: "Table 1: bias and RMSE of the estimate of d, for AR(1) noise with level shifts"
    metric: [bias, rmse]
    rows: [ar, metric, n]
    columns: [shifts, m]
