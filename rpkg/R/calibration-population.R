#' The average effect, and the share of people who are affected
#'
#' `average_effect()` gives the doubly robust estimate of the average effect, with a confidence
#' interval that allows for hidden confounding up to `gamma`.
#'
#' `share_affected()` gives a lower and an upper bound on the share of people whose effect is beyond
#' `margin`. Nobody is seen both with and without treatment, so no study shows how a person's two
#' outcomes are related. These bounds assume nothing about that, and so they stay apart however
#' large the study is. A lower bound of zero does not show that nobody is affected.
#'
#' Unlike the intervals for single people, these are large-sample results. They need a correct
#' propensity, but hold whatever the outcome models are.
#'
#' @param x A fit from [causal_band()] or [from_models()], or a table from [prediction_frame()]. In
#'   such a table, every row needs its outcome, its treatment, its propensity, and predictions for
#'   both arms from models that were not fitted on it. Give any survey weights as its `shift`, and
#'   the folds of your cross-fitting as its `fold`.
#' @param gamma The strength of hidden confounding to allow for. It is the largest factor by which
#'   something unmeasured may multiply or divide anyone's odds of treatment. The default, 1, assumes
#'   that there is none.
#' @param population Whom the result is about: everyone (`"all"`), those who took the treatment
#'   (`"treated"`), or those who did not (`"control"`).
#' @param confidence The confidence level of the average effect's two-sided interval, or of each of
#'   the two bounds on a share.
#' @param direction Which people to count: those whose effect is above `margin` (`"positive"`),
#'   below it (`"negative"`), or different from it (`"either"`).
#' @param margin The value that effects are compared with, in the units of the outcome. With the
#'   default of 0, any effect in the chosen direction counts. With a margin of 2 and the direction
#'   `"positive"`, only an effect above 2 counts. For a fall of more than 2, use -2 with
#'   `"negative"`. With the direction `"either"` it can be a range such as `c(-2, 2)`, and only
#'   effects outside that range count.
#' @param ... If `x` is a prediction frame, options of [conformalize()], such as `level` and
#'   `treated_level`.
#' @return A data frame with a row for each `gamma` and group.
#'
#'   From `average_effect()`, `estimate` is the doubly robust estimate, which assumes no hidden
#'   confounding and so is the same at every gamma. `lower` and `upper` are the ends of the
#'   confidence interval. `gamma_value` is the largest gamma at which the interval leaves out zero,
#'   or 1 if it never does.
#'
#'   From `share_affected()`, `at_least` and `at_most` are the bounds on the share. `gamma_value` is
#'   the largest gamma at which `at_least` is above zero, or 1 if it never is.
#' @references
#' Dorn, J., Guo, K. and Kallus, N. (2025). Doubly-valid/doubly-sharp sensitivity analysis for
#' causal inference with unmeasured confounding. *Journal of the American Statistical Association*
#' 120(549), 331-342. doi:10.1080/01621459.2024.2335588
#'
#' Ji, W., Lei, L. and Spector, A. (2023). Model-agnostic covariate-assisted inference on partially
#' identified causal effects. arXiv:2310.08115.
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
