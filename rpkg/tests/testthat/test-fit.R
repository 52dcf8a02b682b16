study <- draw_study()
fit <- fit_linear_band(study)

test_that("new data are matched by name with the training encoding", {
  fit <- fit_linear_band(study, exp(y / 9) ~ poly(age, 2) + site)
  new <- draw_study(40, 4)
  west <- new$site == "west"
  alone <- transform(new[west, c("site", "y", "arm", "age")], site = "west")
  expect_equal(predict_effect(fit, alone)$lower, predict_effect(fit, new)$lower[west])
  expect_equal(predict(fit, newdata = new[1, 1:2])$lower, predict_effect(fit, new[1:2])$lower[1])
  expect_refused(predict_effect(fit, transform(new, site = "east")), "east")
  expect_refused(predict_effect(fit, new[-1]), "lacks.*'age'")
  expect_refused(predict_effect(fit, transform(new, age = Inf)), "row 1\\b")
  skip_if_not_installed("tibble")
  from_tibble <- predict_effect(fit, tibble::as_tibble(new))
  expect_identical(ends(from_tibble), ends(predict_effect(fit, new)))
})

test_that("a dot leaves out the columns that have another role", {
  dotted <- fit_linear_band(cbind(study, who = 1:500), y ~ ., id = "who")
  expect_identical(ends(predict_effect(dotted)), ends(predict_effect(fit)))
  again <- cbind(study, who = 1:500)[1:3, ]
  expect_warning(expect_refused(predict_effect(dotted, again), "'id'"), "3 of these units")
  expect_refused(fit_linear_band(study, y ~ age + arm), "'arm' is the treatment")
  outside <- study$age
  expect_refused(fit_linear_band(study, y ~ outside), "'outside'")
  expect_refused(fit_linear_band(study, sead = 1), "'sead'")
})

test_that("a formula must mean the same for new units as for the study", {
  expect_refused(fit_linear_band(study, scale(y) ~ age), "'scale\\(y\\)' depends on the other rows")
  expect_refused(fit_linear_band(study, y ~ I(age - mean(age))), "depends on the other rows")
  expect_refused(fit_linear_band(study, y ~ age + (1 | site)), "random effect")
  expect_refused(fit_linear_band(study, exp(y) ~ y + age), "'y' is the treatment or the outcome")
  expect_refused(fit_linear_band(cbind(study, day = Sys.Date() + 1:500), y ~ day), "dates")
  expect_warning(fit_linear_band(cbind(study, z = study$y), y ~ z), "'z' is a copy")
  expect_refused(predict_effect(fit, draw_study(3, 9)[-3]), "\\('y'\\).*\\('arm'\\)")
  k <- 2
  scaled <- fit_linear_band(study, y ~ I(age * k) + scale(age^2) + splines::ns(age^3, 2))
  before <- predict_effect(scaled, draw_study(3, 9))
  k <- 20
  expect_equal(predict_effect(scaled, draw_study(3, 9)[1, ])$lower, before$lower[1])
})

test_that("set.seed fixes the split, and a given seed leaves R's generator alone", {
  seeded <- function() {
    set.seed(5)
    fit_linear_band(study, seed = NULL)$split
  }
  expect_identical(seeded(), seeded())
  expect_false(identical(seeded(), fit$split))
  before <- .Random.seed
  fit_linear_band(study, outcome_model = learner_ranger(num.trees = 5, num.threads = 1))
  expect_identical(.Random.seed, before)
})

test_that("a bad learner is named with its role and fold", {
  answers <- list(
    "NaN" = function(model, x) rep(NaN, nrow(x)),
    "returned 3 rows" = function(model, x) 1:3,
    "singular fit" = function(model, x) stop("singular fit")
  )
  for (message in names(answers)) {
    bad <- learner(function(x, y) NULL, answers[[message]])
    expect_refused(
      fit_linear_band(study, outcome_model = bad, resampling = "cv+"),
      paste0("control outcome model \\(fold 1 of 10\\).*", message)
    )
  }
})

test_that("no model scores a row that it was fitted on", {
  spy <- learner(function(x, y) x[, "age"], function(model, x) {
    stopifnot("leak" = !any(x[, "age"] %in% model))
    rep(0.5, nrow(x))
  })
  for (resampling in c("split", "cv+")) {
    watched <- fit_linear_band(
      transform(study, arm = 0:1),
      outcome_model = spy, propensity_model = spy, resampling = resampling, folds = 3,
      new_units = "nested", alpha = 0.4
    )
    expect_identical(nrow(predict_effect(watched)), 500L)
    expect_warning(expect_refused(predict_effect(watched, study[1:2]), "leak"), "own rows")
  }
})

test_that("a saved fit keeps its models and refits nothing", {
  counted <- learner(
    function(x, y) if (isTRUE(getOption("causalband.test.frozen"))) stop("refitted") else mean(y),
    function(model, x) rep(model, nrow(x))
  )
  fit <- fit_linear_band(study, outcome_model = counted)
  expected <- predict_effect(fit)
  old <- options(causalband.test.frozen = TRUE)
  on.exit(options(old))
  expect_identical(predict_effect(round_trip(fit)), expected)
  expect_s3_class(fitted_models(fit)[["propensity model (training fold)"]], "glm")
})

test_that("targets, given splits, binary outcomes and benchmarks work", {
  part <- rep(c("train", "calibration"), 250)
  older <- study[study$age > -0.5, ]
  trial <- transform(study, arm = c(0, 0, 1, 1))
  shifted <- fit_linear_band(trial, propensity = 0.5, split = part, target = older)
  expect_identical(shifted$split, part)
  expect_match(guarantee(predict_effect(shifted, draw_study(2, 9))), "target population")
  expect_setequal(predict_effect(fit_linear_band(study, I(y > 2) ~ age + site))$lower, 0:1)
  table <- benchmark_gamma(fit_linear_band(study, y ~ age + I(age^2) + site))
  expect_identical(table$covariate, c("age", "site"))
  expect_gt(table$median[1], table$median[2])
  expect_identical(benchmark_gamma(fit, list(all = c("age", "site")))$covariate, "all")
})

test_that("whole clusters are modelled on their summaries", {
  fit <- causal_band(
    y ~ x1 + x2, cluster_trial, "treated",
    propensity = 0.5, cluster = "cluster", level = "cluster",
    outcome_model = learner_linear(), score = "mean", calibration_size = 10, seed = 1
  )
  expect_named(coef(fitted_models(fit)[[1]]), c("(Intercept)", "x1", "x2", "cluster_size"))
  expect_identical(predict_effect(fit)$cluster, 1:60)
  simulated <- simulate_wang_li_yu(60, seed = 1)
  expect_equal(cluster_trial$y, simulated$y, tolerance = 0.01)
})

test_that("fits print, tidy and glance, and show progress when asked", {
  expect_output(print(fit), "500 rows.*Next")
  old <- options(causalband.progress = TRUE)
  on.exit(options(old))
  expect_message(show_progress(Sys.time() - 60, 3, "propensity model"), "Fitting model 3")
  skip_if_not_installed("generics")
  expect_identical(generics::tidy(fit)$lower, predict_effect(fit)$lower)
  expect_identical(generics::glance(fit)$nobs, 500L)
})
