# Fit ARFIMA(1, d, 1) by Haslett and Raftery's method.
# Usage: Rscript fracdiff_arma.R SERIES.csv ROUNDS ORDER, with a series in each row of the file.
# Prints the seconds for one fit, then the estimate for each row.
library(fracdiff)

arguments <- commandArgs(trailingOnly = TRUE)
series <- as.matrix(read.csv(arguments[1], header = FALSE))
rounds <- as.integer(arguments[2])
order <- as.integer(arguments[3])

estimate <- function(x) suppressWarnings(fracdiff(x, nar = order, nma = order)$d)

answers <- apply(series, 1, estimate)
timing <- system.time(replicate(rounds, apply(series, 1, estimate)))
cat(sum(timing[c("user.self", "sys.self")]) / (rounds * nrow(series)), answers, sep = "\n")
