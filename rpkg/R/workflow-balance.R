#' Balance and weights
#'
#' `balance()` shows how far apart the arms are in each covariate, before and after weighting. Every
#' row is weighted by a propensity that was fitted without it. The propensity is also tested on all
#' rows, with a warning if it looks wrong. `plot()` draws the result.
#'
#' `row_weights()` shows the weight that each row has, without hidden confounding.
#'
#' @param fit A fit.
#' @param x A fit or a calibration.
#' @return `balance()` has, for each `covariate` or level of one, the treated arm's mean less the
#'   controls' in standard deviations, `before` and `after` weighting. Under 0.1 is commonly taken
#'   to be negligible.
#'
#'   `row_weights()` has, for each row in order, its `arm` and `propensity`; the `weight` with which
#'   its arm stands for everyone; the `weight_other` with which it stands for the other arm; and
#'   `share_other`, its part of the latter in its arm and group. A row with a large share can decide
#'   intervals.
#' @examples
#' fit <- causal_band(
#'   weight_change ~ age + sex + weight, nhefs,
#'   treated = "quit", outcome_model = learner_linear(), propensity_model = learner_linear(),
#'   score = "mean", seed = 1
#' )
#' balance(fit)
#' head(row_weights(fit))
#' @export
balance <- function(fit) {
  if (inherits(fit, "causalband_models")) {
    tables <- list(covariates = measure_covariates(fit))
    return(new_result(java_call("balance", java_handle(fit), tables = tables)))
  }
  require_fit(fit)
  new_result(with_covariates(fit, "balance"))
}

#' @rdname balance
#' @export
row_weights <- function(x) {
  require_predictor(x)
  host <- if (inherits(x, "causalband_fit")) new_host(x)
  new_result(java_call("row_weights", java_handle(x), host = host))
}

with_covariates <- function(fit, operation) {
  tables <- list(covariates = measured(fit$x, fit$study$rows))
  java_call(operation, java_handle(fit), tables = tables, host = new_host(fit))
}

# The first rows of a design matrix, each name after one character as the core expects.
measured <- function(x, rows = nrow(x)) {
  columns <- lapply(seq_len(ncol(x)), function(j) unname(x[seq_len(rows), j]))
  new_source(stats::setNames(columns, paste0(" ", colnames(x))))
}
