# Both outcomes are kept. Noise grows with the chance of treatment, so the weights matter.
draw_both <- function(rows, seed) {
  set.seed(seed)
  data <- data.frame(a = runif(rows), b = runif(rows))
  noise <- 0.2 + 2 * data$a^2
  y0 <- 2 * data$a + noise * rnorm(rows)
  y1 <- 2 * data$a + 2 + data$b + noise * rnorm(rows)
  data$arm <- rbinom(rows, 1, 0.15 + 0.7 * data$a)
  data$y <- ifelse(data$arm == 1, y1, y0)
  data$event <- as.integer(data$y > 2)
  structure(data, effect = y1 - y0, event_effect = (y1 > 2) - (y0 > 2))
}

true_chance <- function(data) 0.15 + 0.7 * data$a

by_arm <- function(data, fit) unname(lapply(split(data, data$arm), fit))

covered <- function(result, effect) mean(result$lower <= effect & effect <= result$upper)

# `make` takes training rows and rows to calibrate on, which are the same if `own_rows`. Coverage is
# averaged over runs, for the calibrating rows and for new units with an outcome.
simulate_models <- function(make, own_rows = FALSE, runs = 4, rows = 700, effect = "effect") {
  rowMeans(vapply(seq_len(runs), function(run) {
    train <- draw_both(rows, run)
    held <- if (own_rows) train else draw_both(rows, 100 + run)
    units <- draw_both(rows, 200 + run)
    fit <- make(train, held)
    own <- predict_effect(fit)
    new <- if (is.null(fit$named$y)) {
      predict_effect(fit, units, y = units$y, treated = units$arm)
    } else {
      predict_effect(fit, units)
    }
    c(
      own = covered(own, attr(held, effect)), new = covered(new, attr(units, effect)),
      width = mean(own$upper - own$lower)
    )
  }, numeric(3)))
}

expect_covers <- function(make, ..., most = 0.94, width = 4.6) {
  found <- testthat::expect_silent(withCallingHandlers(
    simulate_models(make, ...),
    # Fitted quantiles may meet in a corner, and a fitted propensity may be a little off.
    warning = function(w) {
      if (grepl("are empty|^After weighting", w$message)) invokeRestart("muffleWarning")
    }
  ))
  testthat::expect_gt(min(found[c("own", "new")]), 0.87)
  testthat::expect_lt(max(found[c("own", "new")]), most)
  testthat::expect_lt(found[["width"]], width)
}

# For expect_covers(), with a model for each arm or one for both.
arm_models <- function(outcome, propensity = function(data) true_chance, y = "y") {
  function(train, held) from_models(by_arm(train, outcome), propensity(train), held, y, "arm")
}

one_model <- function(outcome, propensity = function(data) true_chance, y = "y") {
  function(train, held) from_models(outcome(train), propensity(train), held, y, "arm")
}
