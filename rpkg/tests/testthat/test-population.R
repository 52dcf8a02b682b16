trial_frame <- function(...) {
  treated <- rep(0:1, 200)
  prediction_frame(qnorm((1:400 * 0.618034) %% 1) + treated, treated, 0.5, 0, 1, ...)
}

test_that("NHEFS has the textbook effect", {
  fit <- causal_band(
    weight_change ~ age + weight + cigarettes, nhefs,
    treated = "quit", outcome_model = learner_linear(), propensity_model = learner_linear(),
    score = "mean", seed = 1
  )
  found <- average_effect(fit, gamma = c(1, 2))
  expect_equal(found$estimate[1], 3.4, tolerance = 0.1)
  expect_equal(found$lower > 0, c(TRUE, FALSE))
  expect_gt(share_affected(fit)$at_least, 0.08)
  expect_equal(share_affected(fit, "negative")$gamma_value, 1)
})

test_that("a frame's average effect is the difference of its arms' means", {
  frame <- trial_frame()
  difference <- mean(frame$y[frame$treated == 1]) - mean(frame$y[frame$treated == 0])
  expect_equal(average_effect(frame)$estimate, difference)
  expect_match(guarantee(share_affected(frame, margin = 0.5)), "above 0.5")
  expect_error(average_effect(conformalize(frame)), "Pass the prediction frame itself")
})

test_that("the plots draw the limits", {
  skip_if_not_installed("ggplot2")
  found <- average_effect(trial_frame(), gamma = c(1, 1.5, 2))
  expect_equal(ggplot2::layer_data(plot(found))$ymin, found$lower)
  by_group <- share_affected(trial_frame(group = rep(c("a", "b"), each = 200)))
  expect_equal(ggplot2::layer_data(plot(by_group))$ymin, by_group$at_least)
})

test_that("correlations stack and plot", {
  units <- prediction_frame(propensity = 0.5, pred0 = 0:2, pred1 = 3)
  cal <- conformalize(trial_frame())
  found <- predict_effect(cal, units, correlation = c(0, 0.5), estimate = TRUE)
  expect_equal(found$estimate, rep(3:1, 2))
  widths <- (found$upper - found$lower)[c(1, 4)]
  expect_equal(widths, 2 * 1.645 * sqrt(c(2, 1)), tolerance = 0.15)
  skip_if_not_installed("ggplot2")
  expect_equal(ggplot2::layer_data(plot(found))$y, widths)
  expect_equal(ggplot2::layer_data(plot(found, unit = 2))$ymin, found$lower[c(2, 5)])
})

test_that("a margin can be a range", {
  units <- prediction_frame(c(-9, 3, 9), 1, 0.5, pred0 = 0)
  found <- gamma_values(conformalize(trial_frame()), units, "either", c(-2, 2))
  expect_equal(found$significant, c(TRUE, FALSE, TRUE))
})
