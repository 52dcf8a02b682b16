study <- draw_study(200)
study$arm <- rep(0:1, 100)
study$event <- as.integer(study$y > 2)

test_that("intervals, standard errors and posteriors are read as meant", {
  model <- lm(y ~ age, study)
  ends <- predict(model, study, interval = "prediction")
  expected <- prediction_frame(pred0 = ends[, 2:3], pred1 = ends[, 1])
  expect_named(expected, c("lo0", "hi0", "mu1"))
  with_errors <- predict(model, study, se.fit = TRUE)
  expect_identical(prediction_frame(pred0 = ends, pred1 = with_errors), expected)
  both <- predict(model, study, se.fit = TRUE, interval = "prediction")
  posterior <- list(y_hat = ends[, 1], X = study, y_hat_posterior_samples = ends)
  expect_identical(prediction_frame(pred0 = both, pred1 = posterior), expected)
  expect_identical(
    prediction_frame(pred0 = as.data.frame(ends), pred1 = as.data.frame(with_errors)), expected
  )
  expect_named(prediction_frame(pred0 = list(a = with_errors, b = 1)), c("mu0_folda", "mu0_foldb"))
})

test_that("of class probabilities, that of 1 is used, or they are refused", {
  forest <- ranger::ranger(
    x = study["age"], y = factor(study$event, 1:0),
    probability = TRUE, num.trees = 20, num.threads = 1
  )
  classes <- predict(forest, study)
  frame <- prediction_frame(study$event, study$arm, 0.5, classes, classes)
  expect_identical(frame$mu1, classes$predictions[, "1"])
  expect_warning(conformalize(frame), "outcome_type", class = "causalband_warning")
  expect_silent(conformalize(frame, outcome_type = "binary"))
  colnames(classes$predictions) <- c("yes", "no")
  frame <- prediction_frame(study$event, study$arm, 0.5, classes, classes)
  expect_refused(conformalize(frame), "two classes")
  expect_refused(prediction_frame(pred0 = cbind(`0` = 0.2, `1` = 0.3, `2` = 0.5)), "3 columns")
})

test_that("crossed quantiles and absent predictions are pointed out", {
  frame <- draw_frame(100, 1)
  frame$lo1[frame$treated == 1][1:3] <- 99
  expect_warning(conformalize(frame), "in 3 of the .* treated arm")
  expect_warning(conformalize(frame[1:3]), "no predictions")
})

test_that("a model in place of predictions points to from_models", {
  causal <- structure(list(predictions = matrix(study$y)), class = c("causal_forest", "grf"))
  expect_refused(prediction_frame(pred0 = causal), "pred0 is a model .causal_forest.*from_models")
  expect_refused(prediction_frame(pred1 = lm(y ~ age, study)), "pred1 is a model")
  expect_refused(prediction_frame(propensity = causal), "from_models")
  expect_refused(conformalize(causal), "from_models")
  forest <- ranger::ranger(y ~ age, study, num.trees = 50, num.threads = 1)
  expect_identical(prediction_frame(pred0 = forest)$mu0, forest$predictions)
})

test_that("dates are labels as the user sees them", {
  frame <- prediction_frame(1:2, 0, 0.5, 0, group = as.Date("2020-01-01") + 0:1)
  expect_setequal(summary(conformalize(frame))$group, c("2020-01-01", "2020-01-02"))
})

test_that("a learner that ignores its rows is refused or, if only doubtful, warned of", {
  forest <- ranger::ranger(y ~ age, study, num.trees = 20, num.threads = 1)
  band <- function(fit, predict) {
    fit_linear_band(study, y ~ age, outcome_model = learner(fit, predict), propensity = 0.5)
  }
  expect_refused(band(function(x, y) forest, predict), "ignores the rows.*from_models")
  expect_warning(band(function(x, y) NULL, function(model, x) x[, 1]), "ignores the rows")
  expect_silent(band(function(x, y) 0, function(model, x) rep(model, nrow(x))))
  expect_silent(band(function(x, y) lm(y ~ x), function(model, x) cbind(1, x) %*% coef(model)))
})

test_that("a result that is filtered or bound loses its guarantee", {
  cal <- conformalize(draw_frame(400, 1))
  units <- draw_frame(30, 2)
  has_sentence <- function(x) any(grepl("Each interval", capture.output(print(x))))
  expect_gone <- function(x) {
    expect_false(has_sentence(x))
    expect_refused(guarantee(x), "no guarantee")
  }
  skip_if_not_installed("dplyr")
  for (table in list(units, dplyr::as_tibble(units))) {
    result <- predict_effect(cal, table)
    other <- predict_effect(cal, table, alpha = 0.5)
    expect_true(has_sentence(result))
    expect_gone(result[result$lower > 0, ])
    expect_gone(subset(result, lower > 0))
    expect_gone(split(result, result$lower > 0)[[1]])
    expect_gone(rbind(result, other))
    expect_gone(dplyr::filter(result, lower > 0))
    expect_gone(dplyr::slice_max(result, lower))
    expect_gone(dplyr::ungroup(dplyr::filter(dplyr::group_by(result, status), lower > 0)))
    expect_gone(dplyr::bind_rows(result, other))
    expect_gone(vctrs::vec_slice(result, 1:2))
    expect_identical(rbind(result, other)$lower, c(result$lower, other$lower))
    expect_identical(result[, "lower", drop = TRUE], result$lower)
    result$width <- result$upper - result$lower
    expect_true(has_sentence(result))
  }
})
