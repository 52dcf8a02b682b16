#' Calibrate on held-out predictions
#'
#' Measures the errors of your models on calibration rows, which are rows that the models were not
#' fitted on. Those errors decide how far a new unit's prediction must be widened to give an
#' interval with the stated coverage. Use this function if you have only predictions. If you have
#' the fitted models, [from_models()] makes the predictions for you.
#'
#' @param frame The calibration rows. They need the outcome `y`, the treatment `treated`, the
#'   `propensity`, and predictions of the outcome. For the control arm those are a mean `mu0`, or a
#'   low and a high quantile `lo0` and `hi0`. For the treated arm they are `mu1`, or `lo1` and
#'   `hi1`. The columns `scale0`, `scale1`, `shift`, `group`, `cluster` and `id` are optional, and
#'   others are ignored. [prediction_frame()] builds such a table and explains its columns.
#' @param level Whether results are about single rows (`"unit"`) or about whole clusters
#'   (`"cluster"`).
#' @param aggregate For results about whole clusters, whether a cluster's outcome is the `"mean"` or
#'   the `"total"` of its members' outcomes.
#' @param treated_level The value of `treated` that marks the treated arm. It is needed if the
#'   treatment is not coded as 0 and 1 or as logical values.
#' @param score If the frame has both kinds of prediction, whether to build intervals around the
#'   quantiles (`"quantile"`) or around the mean (`"mean"`).
#' @param resampling How the predictions were made. With `"split"`, the models were fitted on other
#'   rows altogether. With `"out-of-bag"`, each row was predicted by the trees of a forest that left
#'   it out. With `"cv+"` or `"jackknife+"`, each row was predicted by a model fitted without its
#'   fold. The frame then needs a `fold` column, and new units need a prediction from each fold's
#'   model.
#' @param outcome_type `"binary"` says that the outcome is 0 or 1, and cuts intervals down to those
#'   values. The default is `"continuous"`.
#' @param clip_propensity A limit such as 0.01. Propensities that are closer than this to 0 or 1 are
#'   moved to that distance. This can make unbounded intervals finite, but the results then have no
#'   guarantee. By default nothing is clipped.
#' @param outcome_range The smallest and the largest value that the outcome can possibly take, such
#'   as `c(0, Inf)`. Intervals are cut to this range, which loses no coverage. An observed outcome
#'   outside it is an error.
#' @param ... Must be empty.
#' @return A calibration, which you pass to [predict_effect()], [gamma_values()] and the like,
#'   together with a [prediction_frame()] of new units. It keeps its own copy of the rows, and can
#'   be saved with `saveRDS()` or [save_calibration()]. For each arm and group, its `summary()`
#'   gives the number of rows, the number of equally weighted rows that they are worth, and the
#'   range of the propensity.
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
#' Writes a calibration to a file that causalband can open in any of the three languages. It is an
#' Arrow file with a format version and a checksum. An existing file is replaced only once the new
#' one is complete. Loading gives an error if the file is cut short, has been altered, is not a
#' calibration, or has a newer format than this version can read.
#'
#' @param cal A calibration from [conformalize()]. To save a fit with its models, use `saveRDS()`
#'   instead.
#' @param path The name of the file.
#' @return `save_calibration()` returns `cal`, invisibly. `load_calibration()` returns the
#'   calibration.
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
