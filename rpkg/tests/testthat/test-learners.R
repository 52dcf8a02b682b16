# Each learner must honour the levels that it is asked for, and give the probability of a 1.
expect_learns <- function(learner, slack = 0.12) {
  set.seed(1)
  x <- cbind(a = rep(0:1, 400), b = runif(800), constant = 1)
  ask <- function(y, target, quantiles = NULL) {
    goal <- list(target = target, quantiles = quantiles, seed = 1L)
    model <- round_trip(learner$fit(x, y, goal))
    predicted <- as_predictions(learner$predict(model, x, goal))
    alone <- as_predictions(learner$predict(model, x[2, , drop = FALSE], goal))
    testthat::expect_equal(alone[1, ], predicted[2, ])
    unname(rowsum(predicted, x[, "a"]) / 400)
  }
  y <- x[, "a"] + rnorm(800, sd = 0.3)
  ends <- ask(y, "quantiles", c(0.1, 0.7))
  testthat::expect_lt(max(abs(ends - outer(0:1, qnorm(c(0.1, 0.7), sd = 0.3), `+`))), slack)
  testthat::expect_lt(max(abs(ask(y, "mean") - 0:1)), slack)
  treated <- as.double(runif(800) < 0.2 + 0.7 * x[, "a"])
  testthat::expect_lt(max(abs(ask(treated, "probability") - c(0.2, 0.9))), slack)
}

test_that("ranger learns, and takes options", {
  expect_learns(learner_ranger(num.threads = 1, mtry = 3))
  forest <- learner_ranger(num.trees = 7, num.threads = 1)
  fit <- fit_linear_band(outcome_model = forest, score = "quantile")
  expect_equal(fitted_models(fit)[[1]]$num.trees, 7)
})

test_that("gbm learns", {
  skip_if_not_installed("gbm")
  expect_learns(learner_gbm())
})

test_that("linear models learn, despite a constant column", {
  skip_if_not_installed("quantreg")
  expect_learns(learner_linear())
})

test_that("grf learns, and prediction_frame reads its predictions", {
  skip_if_not_installed("grf")
  expect_learns(learner_grf(num.trees = 500), slack = 0.15)
  x <- matrix(runif(400), 200)
  forest <- grf::quantile_forest(x, x[, 1], num.trees = 50)
  for (rows in list(x, x[1, , drop = FALSE])) {
    frame <- prediction_frame(pred0 = predict(forest, rows, quantiles = c(0.05, 0.95)))
    expect_identical(dim(frame), c(nrow(rows), 2L))
  }
  expect_refused(prediction_frame(pred0 = predict(forest, x)), "3 columns")
})

test_that("bartMachine learns, whichever way the treatment's levels are ordered", {
  skip_if(!nzchar(system.file(package = "bartMachine")), "bartMachine is not installed")
  skip_if(as.numeric(sub("[^0-9].*", "", ensure_java()$java)) < 21, "bartMachine needs Java 21")
  bart <- function(...) {
    learner_bartmachine(num_trees = 20, num_burn_in = 100, num_iterations_after_burn_in = 200, ...)
  }
  expect_learns(bart())
  for (levels in list(c("ctl", "trt"), c("trt", "ctl"))) {
    study <- transform(draw_study(), arm = factor(ifelse(arm == 1 | age > 0, "trt", "ctl"), levels))
    fit <- fit_linear_band(study, propensity_model = bart(), treated_level = "trt")
    expect_gt(summary(fit)$propensity_max[2], 0.9)
  }
  fleeting <- round_trip(fit_linear_band(outcome_model = bart(serialize = FALSE)))
  expect_refused(predict_effect(fleeting), "bartMachine model did not survive")
})

test_that("scikit-learn learns through Jep, beside an R model", {
  skip_if(!nzchar(Sys.getenv("CAUSALBAND_PYTHON")), "CAUSALBAND_PYTHON names no Python with Jep")
  trees <- learner_sklearn("sklearn.ensemble.GradientBoostingRegressor", max_depth = 1)
  expect_learns(trees)
  mixed <- fit_linear_band(outcome_model = learner_sklearn("sklearn.linear_model.LinearRegression"))
  expect_equal(ends(predict_effect(mixed)), ends(predict_effect(fit_linear_band())))
  wrong <- learner_sklearn("sklearn.linear_model.Ridge", solver = "');import os;('")
  expect_refused(fit_linear_band(outcome_model = wrong), "outcome model.*'solver' parameter")
})

test_that("a Python that is not there is named", {
  absent <- learner_sklearn("sklearn.linear_model.Ridge", python = "no-such-python")
  expect_refused(fit_linear_band(outcome_model = absent), "no-such-python")
})

test_that("a named list reaches scikit-learn as a dictionary", {
  skip_if(!nzchar(Sys.getenv("CAUSALBAND_PYTHON")), "CAUSALBAND_PYTHON names no Python with Jep")
  x <- cbind(a = rep(0, 40))
  goal <- list(target = "probability", seed = 1L)
  for (weights in list(list("1" = 3, "0" = 1), c("1" = 3, "0" = 1))) {
    tree <- learner_sklearn("sklearn.tree.DecisionTreeClassifier", class_weight = weights)
    expect_equal(tree$predict(tree$fit(x, rep(c(0, 1), 20), goal), x, goal)[1], 0.75)
  }
})

test_that("grf predicts with the threads that it was given", {
  registerS3method("predict", "echo", function(object, newdata, ...) list(...))
  forest <- structure(list(), class = "echo")
  passed <- function(...) predict_grf(forest, 1, list(quantiles = 0.5), list(...))
  expect_identical(passed(num.threads = 1, num.trees = 9), list(quantiles = 0.5, num.threads = 1))
  expect_identical(passed(), list(quantiles = 0.5))
})
