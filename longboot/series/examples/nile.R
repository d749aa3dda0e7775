# Writes nile.csv: Rscript nile.R
data(nile, package = "waveslim")
writeLines(c(
  "# Yearly minimum level of the Nile at the Roda gauge, near Cairo, 622 to 1284.",
  "# Toussoun, O. (1925), Memoire sur l'histoire du Nil, Memoires de l'Institut d'Egypte.",
  sprintf("# From the R package waveslim %s by Brandon Whitcher, BSD 3-clause licence.", packageVersion("waveslim")),
  "year,level",
  paste(time(nile), nile, sep = ",")
), "nile.csv")
