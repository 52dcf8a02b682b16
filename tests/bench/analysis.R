# Prints the seconds of a default analysis of a file, out of bag and by a split, and of one forest.

library(causalband)

study <- read.csv(commandArgs(trailingOnly = TRUE))
analyse <- function(way, data = study) {
  predict_effect(causal_band(y ~ ., data, "treated", resampling = way, seed = 1))
}
seconds <- function(work) system.time(work)[["elapsed"]]
invisible(analyse("out-of-bag", study[1:500, ]))
cat(
  seconds(analyse("out-of-bag")), seconds(analyse("split")),
  seconds(ranger::ranger(y ~ . - treated, study, verbose = FALSE, num.threads = 0))
)
