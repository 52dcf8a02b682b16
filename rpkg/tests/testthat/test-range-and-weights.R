test_that("no interval on lalonde implies negative earnings once the range is given", {
  skip_if_not_installed("MatchIt")
  lalonde <- MatchIt::lalonde
  least_earnings <- function(...) {
    # A constant propensity is wrong here, but it keeps every interval finite.
    fit <- muffle("After weighting", causal_band(
      re78 ~ age + educ + re74, lalonde, "treat", 0.3,
      outcome_model = learner_linear(), score = "mean", seed = 1, ...
    ))
    (lalonde$re78 - predict_effect(fit)$upper)[lalonde$treat == 1]
  }
  plain <- least_earnings()
  expect_gt(mean(plain < 0), 0.5)
  expect_equal(least_earnings(outcome_range = c(0, Inf)), pmax(plain, 0))
  expect_error(least_earnings(outcome_range = c(1, Inf)), "outcome_range is 1 to Inf")
})

test_that("a saved calibration keeps its range", {
  cal <- conformalize(prediction_frame(1:99, 0, 0.5, pred0 = 50), outcome_range = c(0, 100))
  cal <- unserialize(serialize(cal, NULL))
  found <- predict_outcome(cal, prediction_frame(propensity = 0.5, pred0 = c(10, 90)), arm = 0)
  expect_equal(c(found$lower, found$upper), c(0, 45, 55, 100))
})

test_that("weights are a shift that the study's own rows get too", {
  data <- transform(nhefs[c("weight_change", "quit", "age")], w = ifelse(age > 55, 9, 1))
  fit <- function(...) {
    causal_band(
      weight_change ~ ., data, "quit",
      outcome_model = learner_linear(), propensity_model = learner_linear(), score = "mean",
      seed = 1, ...
    )
  }
  weighted <- fit(weights = "w")
  shifted <- fit(shift = "w")
  units <- data.frame(age = c(30.5, 60.5), w = c(1, 9))
  expect_equal(predict_effect(weighted, units)$upper, predict_effect(shifted, units)$upper)
  expect_false(identical(predict_effect(weighted)$upper, predict_effect(shifted)$upper))
  expect_match(guarantee(predict_effect(weighted)), "survey weights stand for")
  expect_match(guarantee(predict_effect(weighted, units["age"])), "the study's largest")
})
