ask <- function(x, operation, units, arguments) {
  if (inherits(x, "causalband_fit")) {
    return(ask_fit(x, operation, units, arguments))
  }
  if (inherits(x, "causalband_models")) {
    return(ask_models(x, operation, units, arguments))
  }
  require_predictor(x)
  tables <- if (!is.null(units)) list(units = read_table(units, "units"))
  new_result(java_call(operation, java_handle(x), arguments, tables), tables$units)
}

require_predictor <- function(x) {
  if (!inherits(x, c("causalband_calibration", "causalband_fit", "causalband_models"))) {
    input_error(
      "x must come from conformalize(), causal_band() or from_models(), and be the first argument."
    )
  }
}

#' Intervals for outcomes and effects
#'
#' `predict_outcome()` bounds the outcome that each unit would have under one treatment.
#' `predict_effect()` bounds its effect, Y(1) - Y(0): a unit has both an outcome and a treatment, or
#' neither, and one call may mix the two. `predict()` is `predict_effect()`.
#'
#' @param x,object A calibration from [conformalize()], or a fit from [causal_band()] or
#'   [from_models()].
#' @param units,newdata For a calibration, a [prediction_frame()]. For a fit, a data frame like its
#'   `data`; leave it out for the study's own rows, which are then cross-fitted.
#' @param arm 1 for the outcome if treated, 0 for the outcome if not.
#' @param population Whom the guarantee averages over: `"all"`, `"treated"` or `"control"`. For
#'   effects it concerns units without an outcome; the others stand for their own arm.
#' @param alpha The miscoverage of the returned interval: 0.1, or the alpha that a fit was made for.
#' @param gamma The most that hidden confounding multiplies the odds of treatment by; 1 for none.
#' @param side `"both"`, `"lower"` or `"upper"`: the ends that are wanted. The other is infinite.
#' @param method `"marginal"`; `"sharp"`, which has the same guarantee and is shorter when `gamma`
#'   is above 1; or `"pac"`, which covers given the calibration sample at hand, with probability
#'   `1 - delta`.
#' @param min_alpha Whether to add the smallest alpha at which each interval is bounded.
#' @param estimate Whether to add a point prediction, from the predicted mean or the middle of the
#'   predicted quantiles. It serves for ranking, and has no guarantee.
#' @param correlation For units with neither outcome, the correlation of the two models' errors.
#'   Assuming one makes intervals much shorter, but no data can check it, and too high a value makes
#'   them too short. Several values stack tables and add that column.
#' @param alpha_share For such units without a correlation, the treated arm's share of alpha.
#' @param ... For `"pac"`: `delta` (0.05), `bound` (`"betting"` or `"hoeffding"`), `treated_share`
#'   (for `"hoeffding"`), `propensity_range`, `max_shift` and `seed`.
#'   For a fit that was given vectors and not column names: the
#'   units' `treated`, `propensity`, `cluster`, `group`, `id`, `shift` and `weights`.
#' @return A data frame with one row for each unit, in order: `lower`, `upper` and `status`, which
#'   is `"ok"`, `"unbounded"` or `"empty"`. Several values of `alpha` or `gamma` stack such tables
#'   and add those columns. It prints its [guarantee()].
#' @examples
#' cal <- conformalize(prediction_frame(1:99, treated = 0, propensity = 0.5, pred0 = 50))
#' units <- prediction_frame(c(120, 60), treated = 1, propensity = 0.5, pred0 = 50)
#' predict_outcome(cal, units, arm = 0, population = "treated")
#' predict_effect(cal, units, gamma = c(1, 2), method = "sharp")
#' @export
predict_outcome <- function(x, units = NULL, arm = 1, population = "all", alpha = NULL, gamma = 1,
                            side = "both", method = "marginal", ..., min_alpha = FALSE,
                            estimate = FALSE) {
  ask(x, "predict_outcome", units, list(
    arm = arm, population = population, alpha = alpha, gamma = gamma, side = side, method = method,
    min_alpha = min_alpha, estimate = estimate, ...
  ))
}

#' @rdname predict_outcome
#' @export
predict_effect <- function(x, units = NULL, alpha = NULL, gamma = 1, side = "both",
                           method = "marginal", ..., population = "all", min_alpha = FALSE,
                           correlation = NULL, alpha_share = 0.5, estimate = FALSE) {
  ask(x, "predict_effect", units, list(
    alpha = alpha, gamma = gamma, side = side, method = method, population = population,
    min_alpha = min_alpha, correlation = correlation, alpha_share = alpha_share,
    estimate = estimate, ...
  ))
}

#' @rdname predict_outcome
#' @importFrom stats predict
#' @export
predict.causalband_calibration <- function(object, newdata = NULL, ...) {
  predict_effect(object, newdata, ...)
}

#' @rdname predict_outcome
#' @export
predict.causalband_fit <- predict.causalband_calibration

#' How much hidden confounding would explain an effect away
#'
#' A unit's gamma value is the largest `gamma` at which its effect is still found. Its p-value is
#' the smallest `alpha` at which it is.
#'
#' @param x A calibration from [conformalize()], or a fit from [causal_band()] or
#'   [from_models()].
#' @param units As in [predict_effect()].
#' @inheritParams predict_outcome
#' @param direction `"positive"`, `"negative"` or `"either"`: whether the effect is to be shown
#'   above `margin`, below it, or different from it.
#' @param margin The effect that is not enough. Except in a selection, it can be a range such as
#'   `c(-2, 2)`, with direction `"either"`.
#' @return A data frame with one row for each unit: `gamma_value` (1 if the effect is not found at
#'   all) and `significant`; or `p_value`, which method `"pac"` does not have.
#' @examples
#' cal <- conformalize(prediction_frame(1:99, treated = 0, propensity = 0.5, pred0 = 50))
#' units <- prediction_frame(c(120, 95, 60), treated = 1, propensity = 0.5, pred0 = 50)
#' gamma_values(cal, units)
#' p_values(cal, units)
#' @export
gamma_values <- function(x, units = NULL, direction = "positive", margin = 0, alpha = NULL,
                         method = "marginal", ...) {
  ask(x, "gamma_values", units, list(
    direction = direction, margin = margin, alpha = alpha, method = method, ...
  ))
}

#' @rdname gamma_values
#' @export
p_values <- function(x, units = NULL, direction = "positive", margin = 0, gamma = 1,
                     method = "marginal", ...) {
  ask(x, "p_values", units, list(
    direction = direction, margin = margin, gamma = gamma, method = method, ...
  ))
}

#' Select the units that benefit
#'
#' Among units with an observed outcome, with the false discovery rate controlled.
#'
#' @inheritParams gamma_values
#' @param fdr The most that the expected share of false discoveries may be.
#' @param pruning How the selection is thinned to keep that rate. `"shared"` and `"independent"`
#'   draw random numbers; `"deterministic"` draws none and selects the fewest.
#' @param seed For the pruning. Without it one is drawn from R's generator.
#' @return A data frame with one row for each unit: `p_value` (that of method `"sharp"`) and
#'   `selected`.
#' @examples
#' cal <- conformalize(prediction_frame(1:99, treated = 0, propensity = 0.5, pred0 = 50))
#' units <- prediction_frame(c(200, 150, 40), treated = 1, propensity = 0.5, pred0 = 50)
#' select_units(cal, units, seed = 1)
#' @export
select_units <- function(x, units = NULL, fdr = 0.1, direction = "positive", margin = 0, gamma = 1,
                         pruning = "shared", seed = NULL, ...) {
  ask(x, "select_units", units, list(
    fdr = fdr, direction = direction, margin = margin, gamma = gamma, pruning = pruning,
    seed = seed %||% draw_seed(), ...
  ))
}

#' How findings fade as hidden confounding grows
#'
#' @inheritParams predict_outcome
#' @inheritParams gamma_values
#' @return A data frame with, for each `alpha` and `gamma`, the shares of effect intervals that are
#'   `positive` (above `margin`), `negative` and `unbounded`, and their `median_width`.
#' @examples
#' cal <- conformalize(prediction_frame(1:99, treated = 0, propensity = 0.5, pred0 = 50))
#' units <- prediction_frame(c(200, 97, 40), treated = 1, propensity = 0.5, pred0 = 50)
#' sensitivity_curve(cal, units, gamma = c(1, 2, 4))
#' @export
sensitivity_curve <- function(x, units = NULL, gamma = c(1, 1.25, 1.5, 2, 2.5, 3, 4, 5),
                              alpha = NULL, side = "both", method = "marginal", ..., margin = 0) {
  ask(x, "sensitivity_curve", units, list(
    gamma = gamma, alpha = alpha, side = side, method = method, margin = margin, ...
  ))
}

draw_seed <- function() {
  sample.int(.Machine$integer.max, 1)
}
