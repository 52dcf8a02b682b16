loaded_fit <- function() {
  fit <- fit_linear_band()
  predict_effect(fit)
  round_trip(fit)
}

test_that("a kept model from other rows is refused", {
  fit <- loaded_fit()
  name <- sprintf("treated outcome model (cross-fit %d of 4)", 2:3)
  fit$state$fingerprints[name[1]] <- fit$state$fingerprints[name[2]]
  expect_equal(expect_refused(predict_effect(fit), "2 of 4.*other rows")$code, "saved-fit")
})

test_that("kept models for other quantile levels are refused, with or without fingerprints", {
  ramp <- learner(
    function(x, y, quantiles) stats::quantile(y, quantiles),
    function(model, x) matrix(model, nrow(x), length(model), byrow = TRUE)
  )
  for (versioned in c(TRUE, FALSE)) {
    fit <- round_trip(fit_linear_band(outcome_model = ramp, score = "quantile"))
    if (!versioned) fit$settings$format <- fit$state$fingerprints <- NULL
    expect_length(predict_effect(round_trip(fit))$lower, 500)
    fit$settings$alpha <- 0.2
    expect_refused(predict_effect(fit), "other quantile levels")
  }
})

test_that("a newer version is refused", {
  fit <- loaded_fit()
  fit$settings$format <- fit$settings$format + 1
  expect_refused(predict_effect(fit), "newer than this causalband")
})

test_that("built-in learners are saved without code", {
  has_code <- function(x) is.function(x) || (is.list(x) && any(vapply(x, has_code, logical(1))))
  built_in <- list(learner_ranger(mtry = 1), learner_linear(), learner_sklearn("sklearn.svm.SVR"))
  expect_false(has_code(round_trip(built_in)))
  expect_true(has_code(learner(mean, mean)))
  expect_identical(round_trip(built_in[[1]])$options, list(mtry = 1))
})

test_that("a learner of a kind that came later is refused", {
  fit <- loaded_fit()
  fit$learners$outcome$kind <- "later"
  expect_refused(predict_effect(fit), "'later' is from a newer causalband")
})
