frame <- draw_frame(400, 1)
units <- draw_frame(30, 2)
cal <- conformalize(frame)
expected <- ends(predict_effect(cal, units))

test_that("integer, logical, factor and ALTREP columns give the result of doubles", {
  forms <- list(
    function(d) transform(d, y = as.integer(y), treated = treated == 1),
    function(d) transform(d, treated = factor(treated, 0:1)),
    function(d) transform(d, treated = factor(treated, 1:0)),
    function(d) transform(d, treated = as.character(treated == 1), notes = "ignored"),
    function(d) lapply(d, function(column) .Internal(wrap_meta(column, 0L, 0L))),
    function(d) lapply(d, as.matrix)
  )
  for (form in forms) {
    expect_identical(ends(predict_effect(conformalize(form(frame)), form(units))), expected)
  }
  expect_identical(weighted_threshold(1:19, 1L, 1:2), c(18, 19))
  expect_identical(weighted_threshold(as.double(1:19), 1, 1), 18)
})

test_that("a missing value is named by its column and by its row, counted from 1", {
  for (column in c("y", "treated", "propensity")) {
    for (type in list(as.double, as.integer)) {
      spoiled <- frame
      spoiled[[column]] <- replace(type(frame[[column]]), 9, NA)
      expect_refused(conformalize(spoiled), paste0("'", column, "'.*missing.*row 9\\b"))
    }
  }
  expect_refused(conformalize(transform(frame, group = c(NA, "a"))), "'group'.*row 1\\b")
  expect_refused(conformalize(transform(frame, group = addNA(c("a", NA)))), "'group'.*row 2\\b")
  expect_refused(conformalize(transform(frame, y = factor(y))), "'y'.*numeric")
})

test_that("other labels need treated_level, and a third is an error", {
  worded <- function(d) transform(d, treated = ifelse(treated == 1, "m\u00e9dicament", "placebo"))
  expect_refused(conformalize(worded(frame)), "treated_level")
  named <- conformalize(worded(frame), treated_level = "m\u00e9dicament")
  latin <- transform(worded(units), treated = iconv(treated, "UTF-8", "latin1"))
  expect_identical(ends(predict_effect(named, latin)), expected)
  expect_refused(predict_effect(named, transform(units, treated = "sham")), "'sham'")
  coded <- conformalize(transform(frame, treated = treated + 1), treated_level = 2)
  units$treated <- prediction_frame(treated = units$treated + 1, treated_level = 2)$treated
  expect_identical(ends(predict_effect(coded, units)), expected)
})

test_that("bad arguments are named with their range", {
  for (alpha in list(0, 90, NA)) {
    expect_refused(predict_effect(cal, units, alpha = alpha), "alpha.*between 0 and 1")
  }
  expect_refused(predict_effect(cal, units, gamma = 0.5), "gamma.*at least 1")
  expect_refused(predict_effect(cal, units, side = "lwoer"), "side.*'lower'.*'lwoer'")
  expect_refused(predict_effect(cal, units, alhpa = 0.2), "'alhpa'.*alpha")
  expect_refused(predict_effect(units, cal), "first argument")
  expect_refused(conformalize(transform(frame, propensity = 35)), "'propensity'.*35.*0 and 1")
  expect_refused(prediction_frame(1:4, 0:1, 0.5), "differ in length")
  expect_refused(conformalize(c(frame[-3], propensity = 0.5)), "'propensity' has 1 row")
  expect_identical(.Call(cb_open_exports), 0L)
})

test_that("a flipped propensity is warned of", {
  flipped <- transform(frame, propensity = 1 - propensity)
  expect_warning(conformalize(flipped), "flipped", class = "causalband_warning")
})

test_that("no units, one unit and an empty arm", {
  expect_named(predict_effect(cal, units[0, ]), c("lower", "upper", "status"))
  expect_identical(nrow(gamma_values(cal, units[0, ])), 0L)
  expect_identical(predict_effect(cal, units[5, ])$lower, expected[[1]][5])
  expect_refused(predict_effect(conformalize(frame[frame$treated == 0, ]), units), "treated arm")
})

test_that("row names, ids and tibbles are kept", {
  named <- transform(units, id = factor(paste0("p", 1:30)))[c(7, 3), ]
  expect_identical(row.names(p_values(cal, named)), c("7", "3"))
  long <- predict_effect(cal, named, alpha = c(0.1, 0.2))
  expect_identical(long$id, rep(named$id, 2))
  expect_identical(long$alpha, c(0.1, 0.1, 0.2, 0.2))
  expect_output(print(long), "Each interval contains")
  numbered <- conformalize(cbind(frame, id = 1:400))
  expect_refused(predict_outcome(numbered, cbind(units, id = 1:30)), "'id'")
  skip_if_not_installed("tibble")
  expect_s3_class(predict_effect(cal, tibble::as_tibble(units)), "tbl_df")
  expect_output(print(predict_effect(cal, tibble::as_tibble(units))), "tibble.*Each interval")
})

test_that("64-bit integers keep their value", {
  skip_if_not_installed("bit64")
  wide <- transform(units, y = bit64::as.integer64(y))
  expect_identical(ends(predict_effect(cal, wide)), expected)
})

test_that("prediction_frame takes what grf, ranger and bartMachine return", {
  pair <- cbind(1:3, 4:6)
  for (given in list(pair, list(predictions = pair), list(interval = pair), data.frame(pair))) {
    expect_identical(prediction_frame(pred0 = given), data.frame(lo0 = 1:3, hi0 = 4:6))
  }
  one_row <- list(predictions = pair[1, , drop = FALSE])
  expect_identical(prediction_frame(9, pred1 = one_row), data.frame(y = 9, lo1 = 1L, hi1 = 4L))
  expect_refused(prediction_frame(1:3, pred1 = one_row), "differ in length")
  expect_refused(prediction_frame(pred1 = list(predictions = cbind(pair, 7))), "3 columns")
  forest <- data.frame(predictions = c(0.2, 0.3), debiased.error = NA)
  expect_identical(prediction_frame(propensity = forest)$propensity, c(0.2, 0.3))
  classes <- list(predictions = cbind(`1` = c(0.2, 0.3), `0` = c(0.8, 0.7)))
  expect_identical(prediction_frame(propensity = classes)$propensity, c(0.2, 0.3))
  expect_named(prediction_frame(pred1 = list(a = 1:2, b = 3:4)), c("mu1_folda", "mu1_foldb"))
})
