# Prints the first and the median warm seconds of the two headline jobs, on columns in a folder.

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
for (job in jobs) {
  seconds <- replicate(45, system.time(job(), gcFirst = FALSE)[["elapsed"]])
  cat(seconds[1], median(seconds[-(1:30)]), "\n")
}
