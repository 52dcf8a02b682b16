# What did quitting smoking do to each person's weight? The NHEFS study, with ranger.

library(causalband)
options(width = 88)

fit <- causal_band(weight_change ~ ., nhefs, treated = "quit", id = "id", seed = 1)
print(fit)

effects <- predict_effect(fit)
gammas <- gamma_values(fit)
cat("\n")
print(effects, n = 6)
cat("\n")
print(gammas, n = 6)

person <- effects[which.max(gammas$gamma_value), ]
cat(
  "\nEach interval is for one person: their weight change in kg if they quit, less that if they",
  sprintf(
    "did not. Of %d intervals, %d lie above zero and %d below. One in ten may miss.",
    nrow(effects), sum(effects$lower > 0), sum(effects$upper < 0)
  ),
  sprintf("For person %d, quitting adds %.1f to %.1f kg.", person$id, person$lower, person$upper),
  "To explain that away, something unmeasured would have to change the odds of quitting",
  sprintf("%.1f-fold: that is their gamma value.\n", max(gammas$gamma_value)),
  sep = "\n"
)

path <- c(commandArgs(trailingOnly = TRUE), "report.html")[1]
report(fit, path, outcome = "weight change (kg)", treatment = "quitting smoking")
cat("The report is in", path, "\n")
