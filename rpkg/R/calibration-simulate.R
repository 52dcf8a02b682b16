simulate_study <- function(design, seed, ...) {
  new_result(java_call("simulate", NULL, list(design = design, seed = seed %||% draw_seed(), ...)))
}

#' The papers' simulated studies
#'
#' For testing learners against a known truth, with [evaluate()].
#'
#' * `simulate_lei_candes()`: section 3.6 of Lei and Candès. There is no confounding, and Y(0) is 0.
#' * `simulate_jin_ren_candes()`: sections 3.3 and 5.4 of Jin, Ren and Candès, with a hidden
#'   confounder U.
#' * `simulate_yin_shi_wang_blei()`: sections 5.1 and 5.2 of Yin, Shi, Wang and Blei, with their
#'   rejection sampler.
#' * `simulate_wang_li_yu()`: the cluster trial of section 5.1 of Wang, Li and Yu.
#'
#' @param n,covariates,clusters The numbers of rows, of covariates and of clusters.
#' @param rho The correlation of the normals behind the covariates.
#' @param heteroscedastic Whether the spread of the noise varies, as in the paper.
#' @param gamma The strength of the confounding.
#' @param effect,random_effect `effect` is Y(1) - Y(0) or, if `random_effect`, that divided by U.
#' @param as_coded Whether U has the spread of the authors' code, `1 + sin(2.5 * x1) / 2`, and not
#'   the variance of their text, `1 + (2.5 * x1)^2 / 2`.
#' @param both_outcomes Whether Y(0) is that of section 5.2, and not 0.
#' @param tilt How the unobserved outcome's law departs from the observed one: relative weights on
#'   equally likely slices of it, lowest first, or a function of the rank from 0 to 1. By default,
#'   both tails are favoured as much as `gamma` allows.
#' @param seed Gives the same rows in R, Python and Java. Without it one is drawn from R's
#'   generator.
#' @return A data frame with covariates; the observed `treated` and `y`; the true `propensity`; and
#'   both potential outcomes, `y0` and `y1`.
#' @examples
#' head(simulate_lei_candes(covariates = 2, seed = 1))
#' head(simulate_yin_shi_wang_blei(covariates = 3, gamma = 2, tilt = function(u) 1 + u, seed = 1))
#' @export
simulate_lei_candes <- function(n = 1000, covariates = 10, rho = 0, heteroscedastic = FALSE,
                                seed = NULL) {
  simulate_study(
    "lei_candes", seed,
    n = n, covariates = covariates, rho = rho, heteroscedastic = heteroscedastic
  )
}

#' @rdname simulate_lei_candes
#' @export
simulate_jin_ren_candes <- function(n = 1000, covariates = 4, gamma = 1, effect = 0,
                                    random_effect = FALSE, as_coded = FALSE, seed = NULL) {
  simulate_study(
    "jin_ren_candes", seed,
    n = n, covariates = covariates, gamma = gamma, effect = effect, random_effect = random_effect,
    as_coded = as_coded
  )
}

#' @rdname simulate_lei_candes
#' @export
simulate_yin_shi_wang_blei <- function(n = 3000, covariates = 20, gamma = 1,
                                       heteroscedastic = FALSE, both_outcomes = FALSE, tilt = NULL,
                                       seed = NULL) {
  if (is.function(tilt)) tilt <- vapply((seq_len(10000) - 0.5) / 10000, tilt, numeric(1))
  simulate_study(
    "yin_shi_wang_blei", seed,
    n = n, covariates = covariates, gamma = gamma, heteroscedastic = heteroscedastic,
    both_outcomes = both_outcomes, tilt = tilt
  )
}

#' @rdname simulate_lei_candes
#' @export
simulate_wang_li_yu <- function(clusters = 100, seed = NULL) {
  simulate_study("wang_li_yu", seed, clusters = clusters)
}

#' Measure intervals against the truth
#'
#' @param intervals A data frame with `lower` and `upper`, for one alpha and gamma.
#' @param truth The true outcomes or effects.
#' @param by Labels of strata to measure apart.
#' @param cluster People's clusters; coverage is then measured in each and averaged.
#' @param alpha The miscoverage that `shrinkage` keeps to.
#' @return A data frame with, for all units and each `stratum`: `units`, `coverage`, its
#'   `standard_error`, `mean_width`, `median_width`, the share `unbounded`, and `shrinkage`, the
#'   largest share by which all the intervals could shrink about their centres and still cover
#'   (negative if they must grow).
#' @examples
#' study <- simulate_lei_candes(covariates = 2, seed = 1)
#' fit <- causal_band(
#'   y ~ x1 * x2, study,
#'   treated = "treated", propensity = "propensity", outcome_model = learner_linear(),
#'   score = "mean", seed = 1
#' )
#' new <- simulate_lei_candes(covariates = 2, seed = 2)
#' evaluate(predict_outcome(fit, new, arm = 1), new$y1, by = new$x1 > 0.5)
#' @export
evaluate <- function(intervals, truth, by = NULL, cluster = NULL, alpha = 0.1) {
  if (!all(c("lower", "upper") %in% names(intervals))) {
    input_error("intervals must have the columns 'lower' and 'upper'.")
  }
  rows <- list(
    lower = intervals[["lower"]], upper = intervals[["upper"]], truth = truth,
    by = if (is.logical(by)) factor(by) else by, cluster = cluster
  )
  new_result(java_call("evaluate", NULL, list(alpha = alpha), list(rows = new_source(rows))))
}
