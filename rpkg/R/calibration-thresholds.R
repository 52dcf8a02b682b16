#' The weighted conformal threshold
#'
#' @param score The calibration scores.
#' @param weight Each score's weight or, with `weight_upper`, its lower bound.
#' @param unit_weight Each new unit's weight, or its upper bound.
#' @param alpha The miscoverage.
#' @param weight_upper Each score's upper bound, if the weights are not known exactly.
#' @return One threshold for each `unit_weight`; `Inf` where there is none.
#' @examples
#' weighted_threshold(1:4, weight = 1, unit_weight = c(1, 2), alpha = 0.2)
#' @export
weighted_threshold <- function(score, weight, unit_weight, alpha = 0.1, weight_upper = NULL) {
  rows <- recycle(list(score = score, weight = weight, weight_upper = weight_upper), length(score))
  tables <- list(rows = new_source(rows), units = new_source(list(unit_weight = unit_weight)))
  java_call("weighted_threshold", NULL, list(alpha = alpha), tables)$tables$result$threshold
}

#' Intervals for an outcome that is itself an interval
#'
#' Algorithm 2 of Lei and Candès: each result contains the whole of the unit's interval.
#'
#' @param frame Held-out rows with the outcome's ends `lower` and `upper`, which may be infinite,
#'   and their predictions `lo` and `hi`. Optionally `scale`, `shift`, `group`, `cluster` and `id`.
#' @param units Rows with `lo` and `hi`.
#' @inheritParams predict_outcome
#' @inherit predict_outcome return
#' @examples
#' frame <- data.frame(lower = 0:8, upper = 1:9, lo = 0, hi = 0)
#' conformal_intervals(frame, data.frame(lo = 10, hi = 12))
#' @export
conformal_intervals <- function(frame, units, alpha = 0.1, side = "both", min_alpha = FALSE) {
  tables <- list(
    frame = read_table(frame, "frame", "interval"),
    units = read_table(units, "units", "interval")
  )
  arguments <- list(alpha = alpha, side = side, min_alpha = min_alpha)
  new_result(java_call("conformal_intervals", NULL, arguments, tables), tables$units)
}
