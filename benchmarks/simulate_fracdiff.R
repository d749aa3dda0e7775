# Simulate fractional noise, and fit it by Haslett and Raftery's method.
# Usage: Rscript simulate_fracdiff.R SERIES.csv REPLICATIONS D, with a series in each row of the file.
# Prints the seconds to simulate and fit one series of that length, then the estimate for each row.
library(fracdiff)

arguments <- commandArgs(trailingOnly = TRUE)
series <- as.matrix(read.csv(arguments[1], header = FALSE))
replications <- as.integer(arguments[2])
d <- as.numeric(arguments[3])

estimate <- function(x) fracdiff(x)$d

set.seed(1)
answers <- apply(series, 1, estimate)
timing <- system.time(replicate(replications, estimate(fracdiff.sim(ncol(series), d = d)$series)))
cat(sum(timing[c("user.self", "sys.self")]) / replications, answers, sep = "\n")
