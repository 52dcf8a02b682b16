draw_frame <- function(rows, seed) {
  set.seed(seed)
  propensity <- sample(1:3, rows, TRUE) / 4
  treated <- as.double(runif(rows) < propensity)
  centre <- rnorm(rows)
  data.frame(
    y = round(centre + 3 * treated + 2 * rnorm(rows)), treated, propensity,
    lo0 = centre - 2, hi0 = centre + 2, lo1 = centre + 1, hi1 = centre + 5
  )
}

draw_study <- function(rows = 500, seed = 3) {
  set.seed(seed)
  age <- runif(rows, -1, 1)
  site <- factor(sample(c("north", "south", "west"), rows, TRUE))
  arm <- as.integer(runif(rows) < plogis(0.8 * age))
  data.frame(age, site, arm, y = age + 2 * (site == "west") + 3 * arm + rnorm(rows))
}

fit_linear_band <- function(data = draw_study(), formula = y ~ age + site, ...) {
  settings <- list(
    outcome_model = learner_linear(), propensity_model = learner_linear(), score = "mean", seed = 1
  )
  settings[...names()] <- list(...)
  do.call(causal_band, c(list(formula, data, "arm"), settings))
}

ends <- function(result) {
  list(result$lower, result$upper)
}

expect_refused <- function(call, pattern) {
  testthat::expect_error(call, pattern, class = "causalband_input_error")
}

round_trip <- function(object) {
  unserialize(serialize(object, NULL))
}
