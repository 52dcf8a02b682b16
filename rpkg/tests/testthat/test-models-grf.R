train <- draw_both(600, 1)
units <- draw_both(20, 3)
covariates <- function(data) as.matrix(data[c("a", "b")])
causal <- function(data, x = covariates(data), ...) {
  grf::causal_forest(x, data$y, data$arm, num.trees = 400, num.threads = 1, seed = 1, ...)
}

test_that("a causal forest needs no other argument", {
  skip_if_not_installed("grf")
  forest <- causal(train)
  fit <- from_models(forest)
  frame <- prediction_frame(
    train$y, train$arm, forest$W.hat,
    pred_mean = forest$Y.hat, pred_effect = predict(forest)
  )
  expected <- predict_effect(conformalize(frame, resampling = "out-of-bag"), frame)
  expect_identical(ends(predict_effect(fit)), ends(expected))
  expect_match(guarantee(predict_effect(fit)), "out-of-bag")
  # Columns are matched by name, and a matrix without names by position.
  new <- predict_effect(fit, units[c("b", "a")])
  expect_identical(ends(new), ends(predict_effect(fit, unname(covariates(units)))))
  expect_identical(predict_effect(round_trip(fit), units[c("b", "a")]), new)
  expect_equal(fit$state$for_units$study$columns, fit$study$columns)
  shuffled <- from_models(forest, data = train[600:1, ], y = "y", treated = "arm")
  expect_equal(rev(predict_effect(shuffled)$lower), expected$lower)
  expect_warning(predict_effect(fit, covariates(train)), "were fitted on")
  expect_refused(predict_effect(fit, units["a"]), "lack its covariates 'b'")
  expect_refused(from_models(list(forest, forest), NULL, train, "y", "arm", 0.5), "Pass it alone")
  expect_refused(from_models(causal(transform(train, arm = a))), "0 or 1")
})

test_that("a causal forest covers, with its own or the user's other models", {
  skip_if_not_installed("grf")
  expect_covers(function(train, held) from_models(causal(train)), own_rows = TRUE)
  expect_covers(own_rows = TRUE, function(train, held) {
    from_models(causal(train, W.hat = true_chance(train), Y.hat = 4.5 * train$a))
  })
  expect_covers(function(train, held) from_models(causal(train), NULL, held, "y", "arm"))
})

test_that("a causal forest's clusters are used if they were treated as wholes", {
  skip_if_not_installed("grf")
  clinic <- 40 * train$arm + rep_len(1:40, 600)
  whole <- suppressWarnings(from_models(causal(train, clusters = clinic, W.hat = 0.5)))
  expect_identical(summary(whole)$clusters, c(40L, 40L))
  expect_match(guarantee(predict_effect(whole, units[1:2])), "constant.*clusters are independent")
  expect_warning(from_models(causal(train, clusters = rep_len(1:40, 600))), "both treatments")
  expect_refused(from_models(causal(train), cluster = clinic), "whole clusters")
})

test_that("grf's other forests cover, on held-out rows and on their own", {
  skip_if_not_installed("grf")
  grow <- function(forest, y, columns = c("a", "b"), ...) {
    function(data) forest(data[columns], y(data), num.trees = 100, num.threads = 1, ...)
  }
  chance <- grow(grf::probability_forest, function(data) factor(data$arm, 1:0), min.node.size = 30)
  means <- grow(grf::regression_forest, function(data) data$y)
  quantiles <- grow(grf::quantile_forest, function(data) data$y)
  pooled <- grow(grf::regression_forest, function(data) data$y, c("arm", "a", "b"))
  events <- grow(grf::probability_forest, function(data) factor(data$event))
  for (own_rows in c(FALSE, TRUE)) {
    expect_covers(arm_models(means, chance), own_rows)
    expect_covers(arm_models(quantiles), own_rows, width = 4)
    expect_covers(one_model(pooled), own_rows)
    expect_covers(
      arm_models(events, y = "event"), own_rows,
      effect = "event_effect", most = 1, width = 0.9
    )
  }
})

test_that("a forest of both arms predicts the other arm without the row's own outcome", {
  skip_if_not_installed("grf")
  first <- vapply(c(0, 1000), function(outcome) {
    train$y[1] <- outcome
    forest <- grf::regression_forest(train[c("arm", "a", "b")], train$y, num.trees = 50, seed = 1)
    columns <- suppressWarnings(from_models(forest, true_chance, train, "y", "arm"))$study$columns
    c(columns$mu0[1], columns$mu1[1])
  }, numeric(2))
  expect_equal(first[, 1], first[, 2])
  expect_gt(first[2, 1] - first[1, 1], 1)
})

test_that("bartMachine covers, and refuses its training rows", {
  skip_if(!nzchar(system.file(package = "bartMachine")), "bartMachine is not installed")
  learner_bartmachine()
  bart <- function(y, columns = c("a", "b")) {
    function(data) {
      bartMachine::bartMachine(
        data[columns], y(data),
        num_trees = 20, num_burn_in = 50, num_iterations_after_burn_in = 100, verbose = FALSE,
        seed = 1
      )
    }
  }
  means <- bart(function(data) data$y)
  expect_covers(arm_models(means, bart(function(data) factor(data$arm))))
  expect_covers(one_model(bart(function(data) data$y, c("a", "arm", "b"))))
  expect_refused(arm_models(means)(train, train), "fitted on about [0-9]+ of the rows")
  for (levels in list(c("ctl", "trt"), c("trt", "ctl"))) {
    label <- function(data) factor(c("ctl", "trt")[data$arm + 1], levels)
    held <- draw_both(300, 2)
    fit <- from_models(
      by_arm(train, means), bart(label)(train), held, "y", label(held),
      treated_level = "trt"
    )
    expect_gt(cor(fit$study$columns$propensity, held$a), 0.7)
  }
})
