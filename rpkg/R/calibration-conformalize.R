#' Calibrate on held-out predictions
#'
#' @param frame A data frame of rows that the models were not fitted on, with `y`, `treated`,
#'   `propensity` and, for each arm, a predicted mean (`mu0`, `mu1`) or quantiles (`lo0`, `hi0`,
#'   `lo1`, `hi1`). Optionally `scale0`, `scale1`, `shift`, `group`, `cluster` and `id`. Other
#'   columns are ignored. See [prediction_frame()].
#' @param level `"unit"` for results about rows, `"cluster"` for results about whole clusters.
#' @param aggregate A whole cluster's outcome: `"mean"` or `"total"`.
#' @param treated_level The label of the treated arm, if `treated` is not 0 and 1 or logical.
#' @param score `"quantile"` or `"mean"`: which predictions to use, if the frame has both.
#' @param resampling `"split"`, `"cv+"` or `"jackknife+"`. For the last two, `frame` has a `fold`
#'   column and out-of-fold predictions, and units have a prediction from each fold.
#' @param outcome_type `"binary"` cuts intervals down to the values 0 and 1.
#' @param clip_propensity Moves propensities to at least this far from 0 and 1, which gives up the
#'   guarantee.
#' @param outcome_range The least and the most that the outcome can be, such as `c(0, Inf)`.
#'   Intervals are cut to them, and an outcome outside them is an error.
#' @param ... Must be empty.
#' @return A calibration, for [predict_effect()], [gamma_values()] and their kin. It keeps its own
#'   copy of the rows, and survives `saveRDS()`. Its `summary()` gives rows, effective sample sizes
#'   and the range of the propensity, for each arm and group.
#' @examples
#' part <- rep_len(c("train", "calibrate", "new"), nrow(nhefs))
#' train <- nhefs[part == "train", ]
#' outcome <- lm(weight_change ~ quit + age + weight, train)
#' quitting <- glm(quit ~ age + sex + cigarettes, binomial, train)
#' frame <- prediction_frame(
#'   nhefs$weight_change, nhefs$quit, predict(quitting, nhefs, type = "response"),
#'   pred0 = predict(outcome, transform(nhefs, quit = 0)),
#'   pred1 = predict(outcome, transform(nhefs, quit = 1))
#' )
#' cal <- conformalize(frame[part == "calibrate", ])
#' cal
#' head(predict_effect(cal, frame[part == "new", ]))
#' @export
conformalize <- function(frame, level = "unit", ..., aggregate = "mean", treated_level = NULL,
                         score = NULL, resampling = "split", outcome_type = NULL,
                         clip_propensity = NULL, outcome_range = NULL) {
  options <- list(
    level = level, aggregate = aggregate, treated_level = treated_level, score = score,
    resampling = resampling, outcome_type = outcome_type, clip_propensity = clip_propensity,
    outcome_range = outcome_range, ...
  )
  refuse_model("frame", frame)
  tables <- list(frame = read_table(frame, "frame"))
  collect_before(max(0, lengths(tables$frame$columns)))
  new_calibration(java_call("conformalize", NULL, options, tables)$handle)
}

new_calibration <- function(handle) {
  state <- new.env(parent = emptyenv())
  state$handle <- handle
  state$saved <- .Call(cb_lazy_raw, as.call(list(calibration_bytes, handle)))
  structure(list(state = state), class = "causalband_calibration")
}

calibration_bytes <- function(handle) {
  rJava::.jevalArray(java_call("to_bytes", handle)$handle, rawJNIRefSignature = "[B")
}

# The Java object, made again if `x` has been through saveRDS().
java_handle <- function(x) {
  ensure_java()
  if (inherits(x, "causalband_fit")) {
    plan_handle(x)
  } else if (inherits(x, "causalband_models")) {
    models_handle(x)
  } else {
    calibration_handle(x)
  }
}

calibration_handle <- function(x) {
  state <- x$state
  if (!is_live(state$handle)) {
    state$handle <- java_call("from_bytes", rJava::.jarray(state$saved), quiet = TRUE)$handle
  }
  state$handle
}

#' @export
summary.causalband_calibration <- function(object, ...) {
  no_dots(...)
  new_result(java_call("summary", java_handle(object), quiet = TRUE))
}

#' @export
print.causalband_calibration <- function(x, ...) {
  cat("<causalband calibration>\n")
  print(as.data.frame(summary(x)), digits = 3, row.names = FALSE)
  cat("Next: predict_effect(cal, units), gamma_values(cal, units)\n")
  invisible(x)
}

#' Save a calibration for R, Python or Java
#'
#' The file is an Arrow file with a format version and a checksum. It is replaced in one step, so a
#' failure leaves an older file whole. A file that is cut short, altered, foreign or of a newer
#' format is refused.
#'
#' @param cal A calibration from [conformalize()]. Save a fit with `saveRDS()`.
#' @param path The file.
#' @return `save_calibration()` returns `cal`, invisibly; `load_calibration()` a calibration.
#' @examples
#' path <- tempfile(fileext = ".arrow")
#' save_calibration(conformalize(prediction_frame(1:20, 0, 0.5, pred0 = 0)), path)
#' load_calibration(path)
#' @export
save_calibration <- function(cal, path) {
  if (!inherits(cal, "causalband_calibration")) {
    input_error("cal must come from conformalize(). To save a fit with its models, use saveRDS().")
  }
  java_call("save", java_handle(cal), list(path = absolute_path(path)))
  invisible(cal)
}

#' @rdname save_calibration
#' @export
load_calibration <- function(path) {
  path <- absolute_path(path)
  # A saved row takes 28 bytes or more.
  collect_before(max(0, file.size(path) / 28, na.rm = TRUE))
  new_calibration(java_call("load", NULL, list(path = path))$handle)
}

# Java keeps the working folder that it started in.
absolute_path <- function(path) {
  if (!is.character(path) || length(path) != 1 || is.na(path)) {
    input_error("path must be the name of one file.")
  }
  file.path(normalizePath(dirname(path), mustWork = FALSE), basename(path))
}
