study <- draw_study()
plain <- fit_linear_band(study)
trial <- transform(study, arm = rep(0:1, 250))

test_that("one study gives the same intervals from every kind of table", {
  for (package in c("tibble", "data.table", "haven", "bit64")) skip_if_not_installed(package)
  for (seed in 1:4) {
    data <- transform(draw_study(300, seed), visits = sample(0:9, 300, TRUE))
    for (name in c("age", "site", "visits")) data[[name]][sample(300, 10 * (seed - 1))] <- NA
    coded <- function(x, ...) haven::labelled_spss(replace(x, is.na(x), -99), ...)
    labelled <- tibble::tibble(
      age = coded(data$age, c(refused = -99), na_values = -99),
      site = coded(10 * as.double(data$site), c(north = 10, south = 20, west = 30), -99),
      visits = coded(as.double(data$visits), c("9 or more" = 9), na_range = c(-100, -1)),
      arm = haven::labelled(data$arm, c(placebo = 0L, drug = 1L)),
      y = haven::labelled(data$y, label = "Pain")
    )
    haven::write_sav(labelled, path <- tempfile(fileext = ".sav"))
    tables <- list(
      tibble::as_tibble(data), data.table::as.data.table(data), labelled, haven::read_sav(path),
      transform(data, site = as.character(site), visits = bit64::as.integer64(visits))
    )
    forest <- learner_ranger(num.trees = 10, num.threads = 1)
    answers <- function(table) {
      fit <- fit_linear_band(
        table[1:280, ], y ~ .,
        outcome_model = if (seed %% 2 == 0) forest else learner_linear()
      )
      read <- fit$covariates[order(fit$covariates$covariate), ]
      list(ends(predict_effect(fit)), ends(predict_effect(fit, table[281:300, ])), as.list(read))
    }
    expected <- suppressWarnings(answers(data), "causalband_warning")
    expect_gt(mean(is.finite(expected[[1]][[1]])), 0.9)
    for (table in tables) {
      expect_equal(suppressWarnings(answers(table), "causalband_warning"), expected)
    }
  }
})

test_that("a fit says how it read each covariate", {
  data <- transform(study, age = replace(age, 1:7, NA), dose = rep(1:4, 125))
  fit <- round_trip(fit_linear_band(data, y ~ age + site + factor(dose)))
  expect_identical(fit$covariates$kind, c("number", "category", "category"))
  expect_identical(fit$covariates$levels, c(0L, 3L, 4L))
  expect_output(print(fit), "numbers: age \\(7 missing\\).*categories: site \\('north'")
})

test_that("doubtful columns are warned of", {
  doubt <- function(pattern, formula = y ~ age + site, ...) {
    data <- replace(trial, ...names(), list(...))
    expect_warning(fit_linear_band(data, formula, propensity = 0.5), pattern)
  }
  doubt("'age' is text that holds only numbers", age = format(round(study$age, 1)))
  doubt("'age' is 999 in 9 rows", age = replace(study$age, 1:9, 999))
  doubt("'age' is 999 in 9 rows", y ~ log(age + 2), age = replace(study$age, 1:9, 999))
  doubt("outcome is -99 in 9 rows", y = replace(study$y, 1:9, -99))
  doubt("'age' is a copy", age = exp(study$y))
  expect_silent(fit_linear_band(transform(study, site = factor(as.integer(site)))))
  expect_refused(fit_linear_band(transform(study, age = I(as.list(age)))), "'age' holds lists")
})

test_that("values that SPSS declares missing are missing, and a treatment has its labels", {
  skip_if_not_installed("haven")
  data <- transform(study, arm = haven::labelled(arm + 1, c(placebo = 1, drug = 2)))
  fit <- fit_linear_band(data, treated_level = "drug")
  expect_identical(ends(predict_effect(fit)), ends(predict_effect(plain)))
  study$y <- haven::labelled_spss(replace(study$y, 4, -99), na_values = -99)
  expect_refused(fit_linear_band(study), "missing.* in row 4")
  frame <- prediction_frame(study$y, study$arm, 0.5, pred0 = 0)
  expect_refused(conformalize(frame), "missing.* in row 4")
})

test_that("the default models cover when being missing confounds, and not if that is hidden", {
  set.seed(1)
  gone <- runif(1500) < 0.4
  arm <- as.integer(runif(1500) < ifelse(gone, 0.8, 0.2))
  y0 <- 4 * gone + rnorm(1500)
  data <- data.frame(age = rnorm(1500), arm, y = ifelse(arm == 1, 0, y0))
  coverage <- function(data) {
    found <- predict_effect(causal_band(y ~ age, data, "arm", seed = 1))
    c(mean((found$lower <= -y0 & -y0 <= found$upper)[arm == 1]), median(found$lower[arm == 1]))
  }
  covered <- coverage(transform(data, age = replace(age, gone, NA)))
  expect_gt(covered[1], 0.85)
  expect_gt(covered[2], -7)
  expect_lt(coverage(data)[1], 0.8)
})

test_that("gaps are filled from the training rows, and other learners get them as they are", {
  filling <- learn_filling(cbind(a = c(1, 2, 9, NA), b = 1:4, c = c(0, 0, 1, NA)))
  expect_equal(
    filled(cbind(a = c(NA, 100), b = c(7, NA), c = 1), filling),
    cbind(a = c(2, 100), b = c(7, 2.5), c = 1, a_missing = 1:0)
  )
  gappy <- transform(trial, age = replace(age, 1:50, NA))
  spy <- learner(function(x, y) anyNA(x) + 0 * mean(y), function(model, x) rep(model, nrow(x)))
  models <- fitted_models(fit_linear_band(gappy, outcome_model = spy, propensity = 0.5))
  expect_equal(unname(unlist(models)), c(1, 1))
  spy$missing_ok <- FALSE
  expect_refused(fit_linear_band(gappy, propensity_model = spy), "the propensity_model cannot")
})

test_that("NaN and an untyped NA in a new unit are missing", {
  skip_if_not_installed("gbm")
  fit <- fit_linear_band(trial, outcome_model = learner_gbm(n.trees = 30), propensity = 0.5)
  at <- function(age, site = "west") ends(predict_effect(fit, data.frame(age, site)))
  expect_identical(at(NaN), at(NA_real_))
  expect_identical(at(NA, NA), at(NA_real_, NA_character_))
  expect_false(identical(at(NA), at(100)))
})

test_that("a term that would change with the other units is refused", {
  study$gappy <- replace(study$age, 17, NA)
  for (term in c(
    "as.numeric(factor(site))", "I(age > median(age))", "pmin(age, quantile(age, 0.99))",
    "ifelse(is.na(gappy), mean(gappy, na.rm = TRUE), gappy)"
  )) {
    expect_refused(fit_linear_band(study, reformulate(term, "y")), "depends on the other rows")
  }
  sound <- y ~ relevel(site, "west") + poly(age, exp(age), degree = 2) + cut(age, c(-1, 0, 1))
  expect_s3_class(fit_linear_band(study, sound), "causalband_fit")
})

test_that("a column may be named bare or by a formula", {
  names(study)[3] <- "quit"
  band <- function(...) {
    fit <- causal_band(
      y ~ ., study, ...,
      outcome_model = learner_linear(), propensity_model = learner_linear(), score = "mean",
      seed = 1
    )
    ends(predict_effect(fit))
  }
  expected <- ends(predict_effect(plain))
  expect_identical(band(treated = quit), expected)
  expect_identical(band(treated = ~quit), expected)
  names(study)[3] <- "assigned"
  expect_identical(band(assigned), expected)
  age <- "assigned"
  expect_identical(band(age), expected)
  expect_refused(band(~absent), "no such column")
  expect_refused(band(absent), "no column 'absent'")
})

test_that("a factor of two levels is a binary outcome", {
  study$well <- factor(study$y > 2, labels = c("ill", "well"))
  fit <- fit_linear_band(study, well ~ age + site)
  logical <- fit_linear_band(study, I(y > 2) ~ age + site)
  expect_identical(ends(predict_effect(fit)), ends(predict_effect(logical)))
  expect_output(print(fit), "1 for 'well'")
  unit <- data.frame(age = 0, site = "north", arm = 1, well = factor("well"), y = 3)
  expect_identical(ends(predict_effect(fit, unit)), ends(predict_effect(logical, unit)))
  expect_refused(predict_effect(fit, transform(unit, well = "Well")), "'Well'")
})

test_that("censoring and sites get advice that applies", {
  expect_refused(fit_linear_band(study, Surv(y, arm) ~ age), "censored")
  expect_refused(fit_linear_band(study, y ~ age + (1 | site)), "factor\\(site\\).*propensity")
  expect_refused(fit_linear_band(study, y ~ age, cluster = "site"), "is a covariate")
  skip_if_not_installed("survival")
  study$time <- survival::Surv(exp(study$y), study$age > 0)
  expect_refused(fit_linear_band(study, time ~ age), "censored")
})
