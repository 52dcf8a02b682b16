test_that("equal weights give the textbook ranks", {
  for (weight in c(1, 0.1, 1e-200)) {
    found <- vapply(c(8, 9, 19), function(n) weighted_threshold(1:n, weight, weight), numeric(1))
    expect_identical(found, c(Inf, 9, 18))
  }
  expect_identical(weighted_threshold(1:4, 1, c(1, 2), alpha = 0.2), c(4, Inf))
})

test_that("too few rows give one warning with the number needed", {
  effect <- function(per_arm) {
    frame <- prediction_frame(seq_len(2 * per_arm), rep(0:1, per_arm), 0.5, 0, 0)
    predict_effect(conformalize(frame), frame[1:2, -(1:2)])
  }
  expect_length(grep("at least 19 rows", capture_warnings(effect(18))), 1)
  expect_identical(effect(19)$status, c("ok", "ok"))
})

test_that("clusters count, not rows, and have one treatment", {
  clinic <- rep(paste("clinic", 1:12), each = 200)
  frame <- prediction_frame(1:2400, rep(0:1, each = 1200), 0.5, 0, 0, cluster = clinic)
  expect_warning(predict_effect(conformalize(frame), frame[1, ]), "9 clusters")
  whole <- predict_effect(conformalize(frame, level = "cluster"), frame, alpha = 0.5)
  expect_identical(whole$cluster, unique(clinic))
  expect_identical(whole$upper[1], 1900.5 - 100.5)
  frame$treated[450] <- 1
  expect_refused(conformalize(frame), "'clinic 3' has both treatments")
})

test_that("set.seed fixes a selection", {
  cal <- conformalize(draw_frame(400, 1))
  units <- draw_frame(60, 2)
  select <- function() {
    set.seed(1)
    select_units(cal, units, fdr = 0.4)
  }
  expect_identical(select(), select())
  expect_true(any(select()$selected))
})

test_that("a calibration survives serialization and its own file", {
  cal <- conformalize(draw_frame(400, 1))
  units <- draw_frame(30, 2)
  path <- tempfile()
  save_calibration(round_trip(round_trip(cal)), path)
  expect_identical(gamma_values(load_calibration(path), units), gamma_values(cal, units))
  writeBin(utils::head(readBin(path, "raw", 1e6), -20), path)
  expect_refused(load_calibration(path), "damaged")
})

test_that("an old Java is refused", {
  ensure_java()
  expect_error(check_java_version("1.8"), "too old", class = "causalband_java_error")
  expect_output(expect_true(attr(doctor(), "ok")), "Heap")
})

test_that("a result that R has no memory for is refused", {
  cal <- conformalize(draw_frame(400, 1))
  units <- draw_frame(10000, 2)
  on.exit(mem.maxVSize(Inf))
  # R ignores a limit below what it has already claimed.
  mem.maxVSize(gc()["Vcells", 4] + 1)
  settings <- ceiling(mem.maxVSize() * 2^20 / 8 / nrow(units))
  expect_refused(
    predict_effect(cal, units, gamma = seq(1, 2, length.out = settings)),
    "no memory for a result.*fewer units"
  )
  expect_identical(nrow(predict_effect(cal, units)), nrow(units))
})
