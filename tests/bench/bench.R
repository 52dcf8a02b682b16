# Runs the headline job that each line of input numbers, on columns in a folder, and answers it.

library(causalband)

read <- function(table) {
  files <- Sys.glob(file.path(commandArgs(trailingOnly = TRUE), paste0(table, ".*")))
  columns <- lapply(files, function(file) readBin(file, "double", file.size(file) / 8))
  data.frame(setNames(columns, tools::file_ext(files)))
}
study <- read("study")
new <- read("new")
invisible(weighted_threshold(1, 1, 1))

jobs <- list(
  function() predict_outcome(conformalize(study), new, gamma = 2),
  function() gamma_values(conformalize(study), new)
)
asked <- file("stdin", "r")
cat("ready\n")
while (length(line <- readLines(asked, 1)) > 0) {
  jobs[[as.integer(line)]]()
  cat("done\n")
}
