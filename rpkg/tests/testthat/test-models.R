train <- draw_both(400, 1)
held <- draw_both(400, 2)
units <- draw_both(20, 3)[c("a", "b")]
line <- function(data) lm(y ~ a + b, data)
logit <- function(data) glm(arm ~ a + b, binomial, data)
forest <- function(formula, data, ...) {
  ranger::ranger(formula, data, num.trees = 60, num.threads = 1, seed = 1, ...)
}
fit <- from_models(by_arm(train, line), logit(train), held, "y", "arm")

frame_of <- function(data) {
  means <- lapply(by_arm(train, line), predict, data)
  chance <- predict(logit(train), data, type = "response")
  prediction_frame(data$y, data$arm, chance, means[[1]], means[[2]])
}

test_that("results are those of the same predictions in a frame", {
  cal <- conformalize(frame_of(held))
  expect_identical(ends(predict_effect(fit)), ends(predict_effect(cal, frame_of(held))))
  expect_identical(ends(predict(fit, units)), ends(predict_effect(cal, frame_of(units))))
  expect_identical(gamma_values(fit)$gamma_value, gamma_values(cal, frame_of(held))$gamma_value)
  expect_identical(predict_effect(round_trip(fit), units), predict_effect(fit, units))
  expect_match(guarantee(predict_outcome(fit, arm = 0)), "fitted on other rows")
  expect_identical(nrow(predict_effect(fit, units[0, ])), 0L)
  expect_output(print(fit), "400 rows \\(held out, mean score")
  bare <- from_models(by_arm(train, line), logit(train), held, y, ~arm)
  expect_identical(predict(bare), predict(fit))
  named <- rev(lapply(split(train, train$arm), line))
  expect_identical(predict_effect(from_models(named, logit(train), held, "y", "arm")), predict(fit))
})

test_that("a mean and an effect give each arm's mean", {
  frame <- prediction_frame(propensity = 0.25, pred_mean = c(10, 20), pred_effect = 4)
  expect_identical(frame, prediction_frame(propensity = 0.25, pred0 = c(9, 19), pred1 = c(13, 23)))
  expect_refused(prediction_frame(pred_mean = 1, pred_effect = 1), "only with the propensity")
  expect_refused(prediction_frame(propensity = 0.5, pred_mean = 1), "go together")
  expect_refused(prediction_frame(1, 1, 0.5, 1, pred_mean = 1, pred_effect = 1), "Leave out")
})

test_that("lm, glm and functions cover", {
  expect_covers(arm_models(line, logit))
  expect_covers(one_model(function(data) lm(y ~ arm * b + a, data), logit))
  expect_covers(arm_models(function(data) {
    model <- line(data)
    function(rows) predict(model, rows, interval = "prediction")
  }))
  events <- arm_models(function(data) glm(event ~ a + b, binomial, data), y = "event")
  expect_covers(events, effect = "event_effect", most = 1, width = 0.9)
})

test_that("rq covers, at several levels or at one for each model", {
  skip_if_not_installed("quantreg")
  quantiles <- function(data, tau = c(0.05, 0.5, 0.95)) quantreg::rq(y ~ a + b, tau, data)
  expect_covers(arm_models(quantiles), width = 3.6)
  pairs <- arm_models(function(data) lapply(c(0.05, 0.95), quantiles, data = data))
  expect_equal(predict(pairs(train, held)), predict(arm_models(quantiles)(train, held)))
  expect_refused(arm_models(quantiles)(train, train), "fitted on about [0-9]+ of the rows")
  expect_refused(pairs(train, train), "fitted on about [0-9]+ of the rows")
})

test_that("gbm covers", {
  skip_if_not_installed("gbm")
  boost <- function(data, formula = y ~ a + b, loss = "gaussian", ...) {
    gbm::gbm(formula, loss, data, n.trees = 30, ...)
  }
  expect_covers(arm_models(boost, function(data) boost(data, arm ~ a + b, "bernoulli")))
  for (keep in c(TRUE, FALSE)) {
    make <- arm_models(function(data) boost(data, keep.data = keep, interaction.depth = 3))
    expect_refused(make(train, rbind(held, train)), "fitted on about [0-9]+ of the rows")
  }
})

test_that("ranger covers on held-out rows and, out of bag, on its own", {
  chance <- function(data) {
    forest(factor(arm) ~ a + b, data, probability = TRUE, min.node.size = 150)
  }
  means <- function(data) forest(y ~ a + b, data)
  quantiles <- function(data) {
    ranger::ranger(
      y ~ a + b, data,
      num.trees = 200, min.node.size = 30, quantreg = TRUE, keep.inbag = TRUE, num.threads = 1
    )
  }
  pooled <- function(data) forest(y ~ a + b + arm, data, keep.inbag = TRUE, mtry = 2)
  for (own_rows in c(FALSE, TRUE)) {
    expect_covers(arm_models(means, chance), own_rows, width = 5)
    expect_covers(arm_models(quantiles), own_rows, width = 4)
    expect_covers(one_model(pooled), own_rows, width = 5)
  }
  # The control: the same forests' plain predictions for their training rows.
  plain <- lapply(by_arm(train, means), predict, train)
  frame <- prediction_frame(train$y, train$arm, true_chance(train), plain[[1]], plain[[2]])
  expect_lt(covered(predict_effect(conformalize(frame), frame), attr(train, "effect")), 0.75)
  own <- arm_models(means)(train, train)
  expect_match(guarantee(predict_effect(own)), "approximate, because out-of-bag")
  expect_match(capture_warnings(predict_effect(own, train[c("a", "b")])), "were fitted on")
})

test_that("training rows are refused where there is no out-of-bag prediction for them", {
  expect_refused(
    arm_models(line)(train, train), "control arm .* fitted on about [0-9]+ of the rows"
  )
  expect_refused(arm_models(line)(train, rbind(held, train[1:60, ])), "fitted on")
  hidden <- arm_models(function(data) function(rows) predict(line(data), rows))
  expect_refused(hidden(train, train), "fitted on the rows")
  means <- arm_models(function(data) forest(y ~ a + b, data))
  expect_refused(means(train, train[400:1, ]), "fitted on the rows")
  expect_match(capture_warnings(means(train, train[-(1:40), ])), "seems to have seen")
  pooled <- one_model(function(data) forest(y ~ a + b + arm, data))
  expect_refused(pooled(train, train), "keep.inbag = TRUE")
  clinics <- paste(train$arm, 1:40)
  forests <- by_arm(train, function(data) forest(y ~ a + b, data))
  expect_refused(from_models(forests, NULL, train, "y", "arm", 0.5, cluster = clinics), "whole")
  expect_silent(from_models(by_arm(train, line), logit(held), held, "y", "arm"))
})

test_that("labelled arms and outcomes are read by label, in either order", {
  for (levels in list(c("placebo", "drug"), c("drug", "placebo"))) {
    label <- function(data) transform(data, arm = factor(c("placebo", "drug")[arm + 1], levels))
    chances <- list(
      logit(label(train)),
      forest(arm ~ a, label(train), probability = TRUE, min.node.size = 100)
    )
    labelled <- lapply(chances, function(chance) {
      model <- lm(y ~ arm * (a + b), label(train))
      from_models(model, chance, label(held), "y", "arm", treated_level = "drug")
    })
    expect_equal(predict(labelled[[1]], units), predict(fit, units))
    expect_gt(cor(labelled[[2]]$study$columns$propensity, held$a), 0.7)
  }
  numeric <- forest(arm ~ a, train[order(-train$arm), ], probability = TRUE, min.node.size = 100)
  by_number <- from_models(by_arm(train, line), numeric, held, "y", "arm")
  expect_gt(cor(by_number$study$columns$propensity, held$a), 0.7)
  events <- function(data) transform(data, y = factor(event, 0:1, c("well", "ill")))
  risk <- function(formula) function(data) glm(formula, binomial, data)
  expect_equal(
    predict(arm_models(risk(y ~ a))(events(train), events(held))),
    predict(arm_models(risk(event ~ a), y = "event")(train, held))
  )
})

test_that("mistakes are named", {
  models <- by_arm(train, line)
  expect_warning(from_models(rev(models), true_chance, held, "y", "arm"), "swapped")
  expect_warning(from_models(line(train), true_chance, held, "y", "arm"), "the same outcome")
  expect_refused(from_models(models, data = held, y = "y", treated = "arm"), "propensity_model")
  expect_refused(from_models(models, 0.5, held, "y", "arm"), "propensity =")
  expect_refused(from_models(models, true_chance), "data is missing")
  expect_refused(from_models(models[1], true_chance, held, "y", "arm"), "list of 1")
  expect_refused(from_models(models[[1]], true_chance, held, "y", held$arm), "treatment")
  expect_refused(from_models(learner_linear(), true_chance, held, "y", "arm"), "causal_band")
  expect_refused(from_models(loess(y ~ a, train), true_chance, held, "y", "arm"), "a function")
  votes <- forest(factor(arm) ~ a, train)
  expect_refused(from_models(models, votes, held, "y", "arm"), "probability = TRUE")
  gappy <- transform(held, b = replace(b, 7, NA))
  expect_refused(from_models(models, true_chance, gappy, "y", "arm"), "control arm.* row 7")
  expect_refused(predict_effect(fit, units["a"]), "failed.*'b'")
  expect_refused(predict_effect(fit, cbind(units, y = 1)), "only one of the outcome")
  expect_refused(predict_effect(fit, units, propensity = 0.5), "model of it")
})

test_that("a trial's groups, clusters and weights carry through", {
  set.seed(1)
  held$arm <- rep(0:1, each = 200)
  held$y <- 2 * held$a + held$arm * (2 + held$b) + rnorm(400)
  held$clinic <- paste(held$arm, rep(1:50, each = 8))
  held$old <- held$a > 0.5
  models <- by_arm(train, line)
  trial <- function(...) from_models(models, NULL, held, "y", "arm", 0.5, ...)
  whole <- trial(cluster = "clinic", level = "cluster")
  expect_identical(predict_effect(whole)$cluster, unique(held$clinic))
  expect_identical(predict_outcome(whole)$cluster, unique(held$clinic))
  grouped <- trial(group = "old")
  expect_match(guarantee(predict_effect(grouped, cbind(units, old = TRUE))), "each group")
  weighted <- trial(weights = 1 + held$b)
  expect_false(identical(ends(predict_effect(weighted)), ends(predict_effect(trial()))))
  expect_identical(select_units(trial(), seed = 1)$p_value, {
    suppressWarnings(select_units(weighted, seed = 1))$p_value
  })
})

test_that("the balance is of the models' covariates, and a wrong propensity is noticed", {
  found <- balance(fit)
  expect_identical(found$covariate, c("a", "b"))
  weight <- row_weights(fit)$weight
  gap <- function(weight) diff(c(rowsum(weight * held$a, held$arm) / rowsum(weight, held$arm)))
  expect_equal(found$after[1] / found$before[1], gap(weight) / gap(rep(1, 400)))
  expect_warning(from_models(by_arm(train, line), NULL, held, "y", "arm", 0.5), "still differ")
  flipped <- function(data) 1 - true_chance(data)
  expect_warning(from_models(by_arm(train, line), flipped, held, "y", "arm"), "flipped")
  expect_refused(benchmark_gamma(fit), "causal_band")
})

test_that("statements about the population are those of the same frame", {
  expect_identical(average_effect(fit)$lower, average_effect(frame_of(held))$lower)
  expect_identical(share_affected(fit)$at_least, share_affected(frame_of(held))$at_least)
})

test_that("fitted models give a report, and so does a calibration with units", {
  skip_if_not_installed("ggplot2")
  page <- function(...) paste(readLines(report(..., path = tempfile())), collapse = " ")
  own <- page(fit)
  for (part in c("What arm did to y", "for: a, b", "beforehand: glm", "Before weighting")) {
    expect_match(own, part, fixed = TRUE)
  }
  cal <- conformalize(frame_of(held))
  expect_match(page(cal, units = frame_of(draw_both(90, 3))), "90 rows.*A check on held-out data")
  expect_refused(page(cal), "needs units")
  expect_refused(page(fit, units = frame_of(held)), "Leave units out")
})
