simulate_study <- function(design, seed, ...) {
  new_result(java_call("simulate", NULL, list(design = design, seed = seed %||% draw_seed(), ...)))
}

#' The papers' simulated studies
#'
#' These functions simulate studies in which both of each person's potential outcomes are known.
#' Use them with [evaluate()] to see how well your models' intervals cover.
#'
#' * `simulate_lei_candes()`: section 3.6 of Lei and Candès. There is no confounding, and Y(0) is 0.
#' * `simulate_jin_ren_candes()`: sections 3.3 and 5.4 of Jin, Ren and Candès, with a hidden
#'   confounder U.
#' * `simulate_yin_shi_wang_blei()`: sections 5.1 and 5.2 of Yin, Shi, Wang and Blei, with their
#'   rejection sampler.
#' * `simulate_wang_li_yu()`: the cluster trial of section 5.1 of Wang, Li and Yu.
#'
#' @param n,covariates,clusters The numbers of rows, of covariates and of clusters.
#' @param rho The correlation between the normal variables from which the covariates are made.
#' @param heteroscedastic Whether the spread of the noise varies from row to row, in the way that
#'   the paper describes.
#' @param gamma The strength of the hidden confounding: the largest factor by which it multiplies or
#'   divides the odds of treatment.
#' @param effect,random_effect Every unit's effect, Y(1) - Y(0), is `effect`. If `random_effect` is
#'   `TRUE`, it is `effect` times the confounder U.
#' @param as_coded The authors' paper and their code differ in the spread of U. If `TRUE`, its
#'   standard deviation is that of the code, `1 + sin(2.5 * x1) / 2`. Otherwise its variance is that
#'   of the paper, `1 + (2.5 * x1)^2 / 2`.
#' @param both_outcomes Whether Y(0) follows the paper's section 5.2. Otherwise it is 0.
#' @param tilt How the distribution of the unobserved outcome differs from that of the observed one.
#'   Give relative weights for equally likely slices of the distribution, lowest first, or a
#'   function that gives the weight at each rank from 0 to 1. By default, both tails are favoured as
#'   much as `gamma` allows.
#' @param seed The same seed gives the same rows in R, Python and Java. By default it is drawn from
#'   R's generator.
#' @return A data frame with the covariates, the observed treatment `treated` and outcome `y`, the
#'   true `propensity`, and both potential outcomes, `y0` and `y1`.
#' @inherit predict_outcome references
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
#' Reports how often intervals contain the values that they were meant to contain, and how wide they
#' are. This needs the true values, as in a simulation such as [simulate_lei_candes()].
#'
#' @param intervals A data frame with the columns `lower` and `upper`, for one value of `alpha` and
#'   of `gamma`.
#' @param truth The true outcomes or effects, one for each interval.
#' @param by Optional labels of strata, each of which is also measured by itself.
#' @param cluster Optional labels of the units' clusters. Coverage is then measured within each
#'   cluster, and averaged over the clusters.
#' @param alpha The share of units that may be missed. Only `shrinkage` uses it.
#' @return A data frame with one row for all units, and one for each `stratum`. It has the number of
#'   `units`, the share of them that are covered (`coverage`) with its `standard_error`, the
#'   `mean_width` and `median_width`, and the share of intervals that are `unbounded`. `shrinkage`
#'   is the largest fraction by which all intervals could be shortened about their centres and still
#'   cover `1 - alpha` of the units. It is negative if they would have to grow.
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
