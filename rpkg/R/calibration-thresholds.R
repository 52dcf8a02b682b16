#' The weighted conformal threshold
#'
#' This is the basic step of weighted conformal inference, for those who build a method of their
#' own. A score measures how badly a model predicted a calibration row. The threshold is the
#' smallest score such that the larger scores and the new unit together have at most a share `alpha`
#' of the total weight.
#'
#' @param score The scores of the calibration rows.
#' @param weight Each score's weight. If `weight_upper` is given, this is the lower bound on the
#'   weight.
#' @param unit_weight Each new unit's weight. If `weight_upper` is given, this is the upper bound on
#'   the weight.
#' @param alpha The probability that a new unit's score may exceed its threshold.
#' @param weight_upper The upper bound on each score's weight, if the weights are not known exactly.
#' @return One threshold for each `unit_weight`. It is `Inf` where no score is large enough.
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
#' Use this when each row's outcome is a range of values, and you want an interval that contains the
#' whole of a new unit's range. It is Algorithm 2 of Lei and Candès (2021).
#'
#' @param frame Rows that the models were not fitted on. `lower` and `upper` are the ends of the
#'   observed range, which may be infinite, and `lo` and `hi` are the predictions of those ends. The
#'   columns `scale`, `shift`, `group`, `cluster` and `id` are optional.
#' @param units The new units, with the predictions `lo` and `hi`.
#' @param alpha The probability that an interval may miss, so that 0.1 gives 90% intervals.
#' @inheritParams predict_outcome
#' @inherit predict_outcome return
#' @references
#' Lei, L. and Candès, E. J. (2021). Conformal inference of counterfactuals and individual treatment
#' effects. *Journal of the Royal Statistical Society, Series B* 83(5), 911-938.
#' doi:10.1111/rssb.12445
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
