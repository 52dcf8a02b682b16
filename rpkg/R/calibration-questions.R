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
#' `predict_outcome()` gives an interval for the outcome that each unit would have under one
#' treatment. `predict_effect()` gives an interval for each unit's effect, which is its outcome if
#' treated less its outcome if not, Y(1) - Y(0). `predict()` is another name for `predict_effect()`.
#' A unit is a person or, with `level = "cluster"`, a whole cluster.
#'
#' If a unit's outcome and treatment are given, only its other outcome has to be bounded. If neither
#' is given, both outcomes are bounded, and the interval for the effect is much wider. One call may
#' mix the two kinds of unit.
#'
#' An interval contains the true value with probability at least `1 - alpha`, on average over units.
#' This does not hold for one given unit, or for units that you pick after seeing their intervals.
#' Each result prints its own guarantee, with the assumptions behind it.
#'
#' @param x,object A calibration from [conformalize()], or a fit from [causal_band()] or
#'   [from_models()].
#' @param units,newdata The units to give results for. For a calibration, this is a
#'   [prediction_frame()]. For a fit, it is a data frame with the same columns as the fit's `data`,
#'   with or without the outcome and treatment. Leave it out to get results for the fit's own rows.
#'   Each of those is then judged by outcome models and a calibration that did not use it.
#' @param arm Which outcome to bound: 1 for the outcome if treated, or 0 for the outcome if not
#'   treated.
#' @param population The people over whom coverage is averaged: `"all"`, or only those who would
#'   take the treatment (`"treated"`), or only those who would not (`"control"`). In
#'   `predict_effect()` this applies only to units without an observed outcome. For the others, the
#'   average is over their own arm.
#' @param alpha The probability that an interval may miss, so that 0.1 gives 90% intervals. The
#'   default is 0.1 for a calibration, and a fit's own `alpha` for a fit.
#' @param gamma The strength of hidden confounding to allow for. It is the largest factor by which
#'   something unmeasured may multiply or divide anyone's odds of treatment. The default, 1, assumes
#'   that there is none.
#' @param side `"both"` gives two-sided intervals. `"lower"` gives only a lower limit and `"upper"`
#'   only an upper limit; the other end is then infinite.
#' @param method How the intervals are calibrated. `"marginal"` is the published method, which
#'   covers on average over calibration samples. `"sharp"` has the same guarantee, and is usually
#'   shorter when `gamma` is above 1. `"pac"` makes the stronger promise that coverage holds for
#'   your own calibration sample, except with probability `delta`. It needs more rows.
#' @param min_alpha Whether to add the column `min_alpha`, the smallest `alpha` at which each
#'   interval would be bounded.
#' @param estimate Whether to add the column `estimate`, a point prediction from the predicted mean
#'   or from the middle of the predicted quantiles. It is useful for ranking units, but has no
#'   guarantee.
#' @param correlation For units with neither outcome observed, the correlation that you assume
#'   between a unit's prediction errors under treatment and under control. Assuming one makes the
#'   intervals much shorter. No data can check it, and if it is too high the intervals cover too
#'   little. Several values give a block of rows for each. By default nothing is assumed.
#' @param alpha_share For units with neither outcome observed, and without `correlation`, the share
#'   of `alpha` that is spent on the outcome under treatment. The rest is spent on the outcome under
#'   control. Choose it before you see the intervals.
#' @param ... Method `"pac"` takes these options. `delta` (0.05) is the probability of a calibration
#'   sample that covers too little. `bound` is the test, `"betting"` (the default) or `"hoeffding"`,
#'   and the latter uses `treated_share`, the population's share of treated units.
#'   `propensity_range` and `max_shift` are limits on the propensity and on `shift` in the
#'   population. `seed` fixes the order in which the rows are tested.
#'
#'   If a fit was given `treated`, `propensity`, `cluster`, `group`, `id`, `shift` or `weights` as a
#'   vector and not as a column name, pass the new units' values here under the same name.
#' @return A data frame with one row for each unit, in the order given. `lower` and `upper` are the
#'   ends of the interval. `status` is `"ok"`, `"unbounded"` if the data support no finite limit, or
#'   `"empty"` if the lower end is above the upper. Several values of `alpha` or `gamma` give a
#'   block of rows for each, with columns that say which is which. Printing the result shows its
#'   [guarantee()].
#' @references
#' Lei, L. and Candès, E. J. (2021). Conformal inference of counterfactuals and individual treatment
#' effects. *Journal of the Royal Statistical Society, Series B* 83(5), 911-938.
#' doi:10.1111/rssb.12445
#'
#' Jin, Y., Ren, Z. and Candès, E. J. (2023). Sensitivity analysis of individual treatment effects:
#' a robust conformal inference approach. *Proceedings of the National Academy of Sciences* 120(6),
#' e2214889120. doi:10.1073/pnas.2214889120
#'
#' Yin, M., Shi, C., Wang, Y. and Blei, D. M. (2024). Conformal sensitivity analysis for individual
#' treatment effects. *Journal of the American Statistical Association* 119(545), 122-135.
#' arXiv:2112.03493.
#'
#' Wang, B., Li, F. and Yu, M. (2024). Conformal causal inference for cluster randomized trials:
#' model-robust inference without asymptotic approximations. arXiv:2401.01977.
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
#' A unit's gamma value is the largest strength of hidden confounding at which its interval still
#' shows an effect beyond `margin`. A value of 3 means that the finding stands unless something
#' unmeasured changes the odds of treatment by more than a factor of 3. It is not an estimate of the
#' confounding or of the effect.
#'
#' A unit's p-value is the smallest `alpha` at which its interval shows an effect beyond `margin`,
#' for a given `gamma`. The method `"pac"` has no p-values.
#'
#' Each unit is tested by itself, so up to a share `alpha` of the units can be significant even if
#' nobody is affected. Use [select_units()] to control false discoveries.
#'
#' @param x A calibration from [conformalize()], or a fit from [causal_band()] or
#'   [from_models()].
#' @param units The units to give results for, as in [predict_effect()]. For a fit, leave it out to
#'   get results for the study's own rows.
#' @inheritParams predict_outcome
#' @param direction What is to be shown: that the effect is above `margin` (`"positive"`), that it
#'   is below `margin` (`"negative"`), or that it differs from `margin` (`"either"`).
#' @param margin The value that effects are compared with, in the units of the outcome. With the
#'   default of 0, any effect in the chosen direction counts. With a margin of 2 and the direction
#'   `"positive"`, only an effect above 2 counts. For a fall of more than 2, use -2 with
#'   `"negative"`. With the direction `"either"` it can be a range such as `c(-2, 2)`, and only
#'   effects outside that range count.
#' @return A data frame with one row for each unit. From `gamma_values()`, it has `gamma_value` and
#'   `significant`. `significant` says whether the effect is shown when there is no hidden
#'   confounding, and `gamma_value` is 1 if it is not. From `p_values()`, it has `p_value`.
#' @references
#' Jin, Y., Ren, Z. and Candès, E. J. (2023). Sensitivity analysis of individual treatment effects:
#' a robust conformal inference approach. *Proceedings of the National Academy of Sciences* 120(6),
#' e2214889120. doi:10.1073/pnas.2214889120
#'
#' Yin, M., Shi, C., Wang, Y. and Blei, D. M. (2024). Conformal sensitivity analysis for individual
#' treatment effects. *Journal of the American Statistical Association* 119(545), 122-135.
#' arXiv:2112.03493.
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
#' Makes a list of the units whose effect is beyond `margin`, while controlling the false discovery
#' rate. Every unit must have an observed outcome and treatment. The calibration must come from a
#' split, and its rows must be independent, so people in clusters cannot be selected.
#'
#' The list is often empty unless effects are large compared with the noise. An empty list does not
#' show that nobody benefits.
#'
#' @inheritParams gamma_values
#' @param fdr The false discovery rate to allow. On average, at most this share of the selected
#'   units have an effect that is not beyond `margin`.
#' @param pruning The last step of the method drops some candidates in order to keep that rate.
#'   `"shared"` uses one random number for all units, and `"independent"` uses one for each.
#'   `"deterministic"` uses none, and selects the fewest units.
#' @param seed The seed of the pruning's random numbers. Choose it before you look at the result. By
#'   default it is drawn from R's generator, so `set.seed()` fixes it.
#' @param margin The value that effects are compared with, in the units of the outcome. With the
#'   default of 0, any effect in the chosen direction counts. With a margin of 2 and the direction
#'   `"positive"`, only an effect above 2 counts. For a fall of more than 2, use -2 with
#'   `"negative"`.
#' @return A data frame with one row for each unit. `selected` says whether it is on the list, and
#'   `p_value` is its p-value by the method `"sharp"`.
#' @references
#' Jin, Y. and Candès, E. J. (2026). Model-free selective inference under covariate shift via
#' weighted conformal p-values. *Biometrika* 113(1), asaf066. doi:10.1093/biomet/asaf066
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
#' Computes the intervals of [predict_effect()] at each strength of hidden confounding, and
#' summarizes them. The summaries describe these units, and have no guarantee of their own.
#'
#' @param margin The value that the intervals are compared with, in the units of the outcome. It can
#'   be a range such as `c(-2, 2)`.
#' @inheritParams predict_outcome
#' @inheritParams gamma_values
#' @return A data frame with a row for each `alpha` and `gamma`. It has the shares of the intervals
#'   that lie wholly above `margin` (`positive`), that lie wholly below it (`negative`) and that are
#'   `unbounded`, and their `median_width`.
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
