# Writes r_fracdiff.json, beside this script: simulated series and R fracdiff's fits. Its MA sign is reversed.
library(fracdiff)
set.seed(1)
numbers <- function(x) paste0("[", paste(x, collapse = ", "), "]")
case <- function(n, d, ar = NULL, ma = NULL) {
  x <- round(50 + fracdiff.sim(n, d = d, ar = ar, ma = if (length(ma)) -ma)$series, 2)
  fit <- fracdiff(x, nar = length(ar), nma = length(ma))
  sprintf('{"d": %.8f, "ar": %s, "ma": %s, "x": %s}', fit$d, numbers(fit$ar), numbers(-fit$ma), numbers(x))
}
cases <- c(
  case(60, 0.3), case(101, 0.1), case(400, 0.45), case(1200, 0.2),
  case(800, 0.25, ar = -0.4), case(800, 0.25, ma = 0.5), case(800, 0.3, ar = c(0.3, -0.4), ma = 0.4)
)
writeLines(c("[", paste(cases, collapse = ",\n"), "]"), "r_fracdiff.json")
