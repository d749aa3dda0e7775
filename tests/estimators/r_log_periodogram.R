# Rscript tests/estimators/r_log_periodogram.R > tests/estimators/r_log_periodogram.csv
# The stored output is from R 4.2.2 and fracdiff 1.5-2. The test builds the same series.
library(fracdiff)

cases <- expand.grid(n = c(100, 301, 2000), exponent = c(0.5, 0.65), beta = c(0.7, 0.9))
results <- Map(function(n, exponent, beta) {
  shocks <- (seq_len(n)^3 %% 10007) / 10007
  x <- as.numeric(filter(shocks, 0.6, method = "recursive"))
  unlist(list(gph = fdGPH(x, exponent), sperio = fdSperio(x, exponent, beta)))
}, cases$n, cases$exponent, cases$beta)
write.csv(cbind(cases, do.call(rbind, results)), stdout(), row.names = FALSE, quote = FALSE)
