# Percentile intervals for d, from moving blocks and the smoothed periodogram.
# Usage: Rscript blocks_sperio.R SERIES.csv RESAMPLES BLOCK, with a series in each row of the file.
# Prints the seconds for one resample, then each series' lower and upper limit.
library(boot)
library(fracdiff)

arguments <- commandArgs(trailingOnly = TRUE)
series <- as.matrix(read.csv(arguments[1], header = FALSE))
resamples <- as.integer(arguments[2])
block <- as.integer(arguments[3])

limits <- function(x) {
  drawn <- tsboot(x, function(y) fdSperio(y)$d, R = resamples, l = block, sim = "fixed", endcorr = FALSE)
  quantile(drawn$t, c(0.025, 0.975), type = 1)
}

set.seed(1)
invisible(limits(series[1, ])) # a first call compiles to byte code
seconds <- sum(system.time(answers <- apply(series, 1, limits))[c("user.self", "sys.self")])
cat(seconds / (nrow(series) * resamples), answers, sep = "\n")
