# What did quitting smoking do to people's weight? The NHEFS study, with ranger.

library(causalband)
options(width = 88)

fit <- causal_band(weight_change ~ ., nhefs, treated = "quit", id = "id", seed = 1)

average <- average_effect(fit)
gained <- share_affected(fit, "positive")
lost <- share_affected(fit, "negative")
benchmarks <- benchmark_gamma(fit)
cat(
  "What the study shows, with 95% confidence and if there is no hidden confounding:",
  sprintf(
    "- On average, quitting changed weight by %+.1f kg (%+.1f to %+.1f).",
    average$estimate, average$lower, average$upper
  ),
  sprintf(
    "- At least %d%% of people are heavier for quitting, and %d%% to %d%% are lighter.",
    floor(100 * gained$at_least), floor(100 * lost$at_least), ceiling(100 * lost$at_most)
  ),
  "- Something unmeasured could explain the average away if it changed the odds of quitting",
  sprintf(
    "  %.1f-fold, and the share who are heavier at %.1f-fold: that is their gamma value.",
    average$gamma_value, gained$gamma_value
  ),
  sprintf(
    "  For scale, the strongest measured covariate, %s, reaches %.1f.\n",
    benchmarks$covariate[which.max(benchmarks$q90)], max(benchmarks$q90)
  ),
  sep = "\n"
)

effects <- predict_effect(fit)
print(effects, n = 6)
outside <- mean(effects$status != "empty" & (effects$lower > 0 | effects$upper < 0))
cat(
  "\nEach interval is for one person: their weight change in kg if they quit, less that if they",
  "did not. One in ten may miss, so about 10% could leave out zero by chance alone.",
  sprintf("Here %.0f%% do; the report says whether that is beyond chance.", 100 * outside),
  "One person's effect is far less certain than the average.\n",
  sep = "\n"
)

path <- c(commandArgs(trailingOnly = TRUE), "report.html")[1]
report(fit, path, outcome = "weight change (kg)", treatment = "quitting smoking")
cat("The report is in", path, "\n")
