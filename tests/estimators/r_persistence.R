# Rscript tests/estimators/r_persistence.R > tests/estimators/r_persistence.json
set.seed(1)
x <- round(50 + as.numeric(arima.sim(list(ar = c(0.6, 0.25), ma = 0.5), 120)), 2)
burg <- ar.burg(x)
yule_walker <- ar.yw(x)
values <- list(
  series = x,
  acf = acf(x, lag.max = 12, plot = FALSE)$acf[-1],
  burg_ar = burg$ar,
  burg_irf = ARMAtoMA(burg$ar, lag.max = 12),
  yule_walker_ar = yule_walker$ar,
  yule_walker_irf = ARMAtoMA(yule_walker$ar, lag.max = 12)
)
rows <- sapply(values, function(v) paste(sprintf("%.14g", v), collapse = ", "))
cat("{\n", paste0('  "', names(rows), '": [', rows, "]", collapse = ",\n"), "\n}\n", sep = "")
