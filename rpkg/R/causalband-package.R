#' causalband: what a treatment did to one person
#'
#' Start with [causal_band()] if you have raw data, or with [conformalize()] if you have
#' predictions. Then ask [predict_effect()], [gamma_values()] or [select_units()].
#'
#' Bad input raises an error of class `causalband_input_error`, and trouble with Java one of class
#' `causalband_java_error`. Warnings have the class `causalband_warning`. Java starts at the first
#' call that needs it, with any `options(java.parameters)` that are set by then. An input error's
#' `code` is `"input"`, `"unknown-argument"`, `"model-failed"`, `"saved-fit"` or `"memory"`.
#'
#' @useDynLib causalband, .registration = TRUE
#' @keywords internal
"_PACKAGE"

#' Quitting smoking and weight change
#'
#' 1,566 smokers who were examined in 1971-75 and again in 1982.
#'
#' @format A data frame with `id`; `quit`, 1 if the person had quit by 1982; `weight_change` in kg;
#'   and, at baseline, `sex`, `age`, `race`, `education`, `cigarettes` a day, `smoking_years`,
#'   `exercise`, `activity` and `weight` in kg.
#' @source An extract of the NHANES I Epidemiologic Follow-up Study of the US National Center for
#'   Health Statistics, as prepared by Hernán and Robins for *Causal Inference: What If* and
#'   distributed in Nick Huntington-Klein's `causaldata` package.
#' @examples
#' table(nhefs$quit)
"nhefs"

#' A simulated cluster randomized trial
#'
#' Sixty clinics: `simulate_wang_li_yu(60, seed = 1)`, rounded.
#'
#' @format A data frame with each person's `cluster`, its `size` and covariates `r1` and `r2`; their
#'   own covariates `x1` and `x2`; `treated`, which a fair coin decided for each cluster; and the
#'   outcome `y`.
#' @examples
#' table(unique(cluster_trial[c("cluster", "treated")])$treated)
"cluster_trial"
