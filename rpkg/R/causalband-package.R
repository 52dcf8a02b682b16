#' causalband: what a treatment did to one person
#'
#' causalband gives each person an interval for the effect that a treatment had on them, with a
#' coverage guarantee that holds whatever model predicted the outcomes. It also says how much hidden
#' confounding would explain an effect away.
#'
#' Start with [causal_band()] if you have raw data, with [from_models()] if you have fitted models,
#' or with [conformalize()] if you have only predictions. Then ask your questions:
#'
#' * [predict_effect()] gives an interval for each person's effect.
#' * [average_effect()] and [share_affected()] say what the treatment did to the population.
#' * [gamma_values()] and [sensitivity_curve()] show how hidden confounding would change the
#'   findings.
#' * [select_units()] lists the people who benefit, with false discoveries controlled.
#' * [balance()] checks the propensity, and [report()] writes the analysis up.
#'
#' `citation("causalband")` lists the papers behind the methods.
#'
#' The computations run in Java, which starts at the first call that needs it, with any
#' `options(java.parameters)` that are set by then. If it does not start, run [doctor()].
#'
#' Bad input raises an error of class `causalband_input_error`, whose `code` is `"input"`,
#' `"unknown-argument"`, `"model-failed"`, `"saved-fit"` or `"memory"`. Trouble with Java raises an
#' error of class `causalband_java_error`. Warnings have the class `causalband_warning`.
#'
#' @useDynLib causalband, .registration = TRUE
#' @keywords internal
"_PACKAGE"

#' Quitting smoking and weight change
#'
#' An observational study of 1,566 smokers who were examined in 1971-75 and again in 1982. The
#' question is how quitting changed their weight.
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
#' A trial in which 60 clinics were randomized as a whole. The data are those of
#' `simulate_wang_li_yu(60, seed = 1)`, rounded.
#'
#' @format A data frame with each person's `cluster`, its `size` and covariates `r1` and `r2`; their
#'   own covariates `x1` and `x2`; `treated`, which a fair coin decided for each cluster; and the
#'   outcome `y`.
#' @examples
#' table(unique(cluster_trial[c("cluster", "treated")])$treated)
"cluster_trial"
