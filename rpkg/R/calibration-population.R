#' The average effect, and the share of people who are affected
#'
#' `average_effect()` gives the doubly robust estimate of the average effect, with a confidence
#' interval that allows for hidden confounding. `share_affected()` bounds the share of people whose
#' effect is beyond a margin. It assumes nothing about how a person's two outcomes are related, so
#' its bounds stay apart however large the study is.
#'
#' @param x A fit from [causal_band()]; or a [prediction_frame()] whose rows have an outcome, and
#'   predictions for both arms by models that did not see them. Its `shift` holds survey weights,
#'   and its `fold` the folds of a cross-fit.
#' @param gamma The most that hidden confounding multiplies the odds of treatment by; 1 for none.
#' @param population Whom the statement is about: `"all"`, `"treated"` or `"control"`.
#' @param confidence In large samples, the confidence of the average effect's two-sided interval,
#'   and of each bound on a share.
#' @param direction `"positive"`, `"negative"` or `"either"`: whether to count effects above
#'   `margin`, below it, or different from it.
#' @param margin The effect that is not enough. With `"either"` it can be a range, such as
#'   `c(-2, 2)`.
#' @param ... For a frame, the options of [conformalize()], such as `level` and `treated_level`.
#' @return A data frame with a row for each `gamma` and group. `average_effect()` has `estimate`,
#'   which is for no hidden confounding, `lower` and `upper`. `share_affected()` has `at_least` and
#'   `at_most`. In both, `gamma_value` is the gamma up to which the finding stands (an interval
#'   without zero, or `at_least` above zero), and 1 if there is none.
#' @examples
#' fit <- causal_band(
#'   weight_change ~ age + sex + weight + cigarettes, nhefs,
#'   treated = "quit", outcome_model = learner_linear(), propensity_model = learner_linear(),
#'   score = "mean", seed = 1
#' )
#' average_effect(fit, gamma = c(1, 1.5))
#' share_affected(fit, margin = 2)
#' @export
average_effect <- function(x, gamma = 1, population = "all", confidence = 0.95, ...) {
  ask_population(x, "average_effect", list(
    gamma = gamma, population = population, confidence = confidence, ...
  ))
}

#' @rdname average_effect
#' @export
share_affected <- function(x, direction = "positive", margin = 0, gamma = 1, population = "all",
                           confidence = 0.95, ...) {
  ask_population(x, "share_affected", list(
    direction = direction, margin = margin, gamma = gamma, population = population,
    confidence = confidence, ...
  ))
}

ask_population <- function(x, operation, arguments) {
  if (inherits(x, c("causalband_calibration", "causalband_fit", "causalband_models"))) {
    return(ask(x, operation, NULL, arguments))
  }
  frame <- read_table(x, "frame")
  new_result(java_call(operation, NULL, arguments, list(frame = frame)), frame)
}
