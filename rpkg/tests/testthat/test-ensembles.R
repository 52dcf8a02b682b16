# Ten weak confounders of the noise, and no effect.
confounded <- function(rows, seed) {
  set.seed(seed)
  x <- matrix(rnorm(10 * rows), rows)
  s <- pmin(pmax(rowSums(x) / sqrt(10), -2.5), 2.5)
  data.frame(x, y = x[, 3] + exp(s / 2) * rnorm(rows), t = rbinom(rows, 1, plogis(1.5 * s)))
}

linear_fit <- function(data, ...) {
  causal_band(y ~ ., data, "t", outcome_model = learner_linear(), score = "mean", seed = 1, ...)
}

quick_forest <- function(...) learner_ranger(num.trees = 100, num.threads = 1, ...)

test_that("the default propensity covers the treated where a forest alone does not", {
  units <- confounded(5000, 0)
  units <- units[units$t == 1, ]
  covered <- function(...) {
    mean(vapply(1:3, function(seed) {
      found <- suppressWarnings(predict_effect(linear_fit(confounded(1500, seed), ...), units))
      expect_lt(median(found$upper - found$lower), 9)
      mean(found$lower <= 0 & found$upper >= 0)
    }, numeric(1)))
  }
  expect_gt(covered(), 0.885)
  expect_lt(covered(propensity_model = quick_forest()), 0.87)
})

test_that("a flattened propensity is named, and weighting is shown", {
  data <- confounded(2000, 1)
  flat <- quick_forest(min.node.size = 200)
  expect_warning(linear_fit(data, propensity_model = flat), "too flat")
  fit <- linear_fit(data, propensity_model = learner_linear())
  weights <- row_weights(fit)
  expect_equal(weights$weight, 1 / abs(1 - data$t - weights$propensity))
  arms <- split(data.frame(x = data$X2, w = weights$weight), data$t)
  means <- vapply(arms, function(arm) weighted.mean(arm$x, arm$w), 1)
  spread <- sqrt(mean(vapply(arms, function(arm) mean((arm$x - mean(arm$x))^2), 1)))
  table <- balance(fit)
  expect_equal(table$after[2], unname(diff(means)) / spread)
  expect_equal(table$covariate, paste0("X", 1:10))
  expect_equal(nrow(ggplot2::layer_data(plot(table), 4)), 20)
})

test_that("the balance has every level of a category, whatever its contrasts", {
  data <- nhefs[c("weight_change", "quit", "sex", "exercise")]
  data$exercise <- factor(data$exercise, c("little", "moderate", "much"))
  expected <- vapply(levels(data$exercise), function(level) {
    share <- tapply(data$exercise == level, data$quit, mean)
    unname(diff(share)) / sqrt(mean(share * (1 - share)))
  }, 1)
  for (ordered in c(FALSE, TRUE)) {
    data$exercise <- factor(data$exercise, ordered = ordered)
    table <- balance(causal_band(
      weight_change ~ ., data, "quit",
      outcome_model = learner_linear(), propensity_model = learner_linear(), score = "mean",
      seed = 1
    ))
    expect_equal(table$covariate, c("sex=male", paste0("exercise=", names(expected))))
    expect_equal(table$before[-1], unname(expected))
  }
})

test_that("the ridge logistic model is glm's when rows are many, and takes missing values", {
  data <- confounded(5000, 2)
  x <- as.matrix(data[1:3])
  goal <- list(target = "probability")
  ridge <- learner_logistic()
  found <- ridge$predict(ridge$fit(x, data$t, goal), x, goal)
  expect_lt(max(abs(found - fitted(glm(data$t ~ x, binomial())))), 0.015)
  x[data$t == 1 & seq_len(5000) %% 2 == 0, 1] <- NA
  squares <- learner_logistic(squares = TRUE)
  expect_gt(min(squares$predict(squares$fit(x, data$t, goal), x, goal)[is.na(x[, 1])]), 0.85)
})

test_that("an ensemble favours the right learner, and loads without refitting", {
  data <- transform(confounded(800, 3), y = y + 3 * X1)
  fits <- new.env()
  counted <- learner(
    function(x, y) {
      fits$count <- c(fits$count, 1)
      lm.fit(cbind(1, x), y)$coefficients
    },
    function(model, x) cbind(1, x) %*% model
  )
  fit <- causal_band(
    y ~ ., data, "t",
    outcome_model = list(quick_forest(max.depth = 1), counted), score = "mean",
    propensity_model = learner_linear(), seed = 1
  )
  expect_lt(max(abs(ensemble_weights(fit)$weight - c(0, 1, 0, 1))), 0.15)
  before <- fits$count
  fit$state$handle <- NULL
  expect_equal(nrow(ensemble_weights(fit)), 4)
  expect_equal(fits$count, before)
  expect_error(linear_fit(data, propensity_model = list()), "or a list of them")
})

test_that("forests cover out of bag, and other learners are refused", {
  data <- transform(confounded(700, 5), t = rbinom(700, 1, plogis(X1 / 2 - 1.5)))
  fit <- causal_band(y ~ ., data, "t", resampling = "out-of-bag", seed = 1)
  found <- predict_effect(fit)
  expect_true(abs(mean(found$lower <= 0 & found$upper >= 0) - 0.905) < 0.045)
  expect_lt(mean(found$upper - found$lower), 6)
  expect_match(guarantee(found), "^Coverage is approximate")
  expect_error(linear_fit(data, resampling = "out-of-bag"), "needs a forest")
  expect_error(
    causal_band(
      y ~ x1, cluster_trial, "treated", 0.5, "cluster",
      outcome_model = quick_forest(), resampling = "out-of-bag"
    ),
    "whole clusters.*cv\\+"
  )
})

test_that("the default forest finds quantiles, whatever the threads", {
  set.seed(7)
  x <- cbind(a = runif(3000), b = runif(3000))
  y <- ifelse(x[, 1] > 0.5, 3, 1) * rnorm(3000)
  found <- lapply(1:2, function(threads) {
    goal <- list(target = "quantiles", quantiles = c(0.1, 0.9), out_of_bag = TRUE)
    goal$threads <- threads
    set.seed(1)
    learner_forest()$fit(x, y, goal)$left_out
  })
  expect_identical(found[[1]], found[[2]])
  expect_lt(max(abs(colMeans(found[[1]][x[, 1] < 0.4, ]) - c(-1.28, 1.28))), 0.2)
  expect_lt(max(abs(colMeans(found[[1]][x[, 1] > 0.6, ]) / 3 - c(-1.28, 1.28))), 0.2)
  expect_error(linear_fit(confounded(50, 1), threads = 0), "threads must be")
})

test_that("the default forest leaves out whole clusters, and ranger single rows", {
  set.seed(8)
  cluster <- rep(1:60, each = 20)
  x <- cbind(a = runif(60)[cluster])
  y <- rnorm(60)[cluster]
  goal <- list(target = "quantiles", quantiles = 0.5, out_of_bag = TRUE, groups = cluster)
  expect_gt(sd(learner_forest()$fit(x, y, goal)$left_out - y), 0.9)
  expect_lt(sd(quick_forest()$fit(x, y, goal)$left_out - y), 0.3)
})
