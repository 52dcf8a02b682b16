#' Balance and weights
#'
#' Weighting by the propensity should make the two arms alike. `balance()` shows how far apart they
#' are in each covariate, before and after weighting, and `plot()` draws its result. Every row is
#' weighted by a propensity that was fitted without it. `balance()` also tests the propensity on all
#' rows, and warns if it looks wrong.
#'
#' `row_weights()` shows the weight that each row has when there is no hidden confounding. Use it to
#' find rows that have too much influence.
#'
#' @param fit A fit from [causal_band()] or [from_models()].
#' @param x A fit, or a calibration from [conformalize()].
#' @return `balance()` returns a data frame with a row for each `covariate`, or for each level of a
#'   categorical one. `before` and `after` are the treated arm's mean less the controls' mean, in
#'   standard deviations, before and after weighting. A difference under 0.1 is commonly taken to be
#'   negligible.
#'
#'   `row_weights()` returns a data frame with each row's `arm` and `propensity`, in the rows'
#'   order. `weight` is the row's weight when its arm stands in for the whole population, and
#'   `weight_other` is its weight when its arm stands in for the other arm. `share_other` is the
#'   row's share of all the `weight_other` in its arm and group. A single row with a share near
#'   `alpha` can decide every interval that its arm calibrates.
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
  tables <- list(covariates = measure_fit(fit))
  java_call(operation, java_handle(fit), tables = tables, host = new_host(fit))
}

# The study's covariates. Contrasts leave out a level, which may be the least balanced one.
measure_fit <- function(fit) {
  terms <- gsub("`", "", attr(fit$design$terms, "term.labels"))
  parts <- lapply(seq_along(terms), function(j) {
    x <- fit$x[seq_len(fit$study$rows), attr(fit$x, "assign") == j, drop = FALSE]
    levels <- fit$design$levels[[terms[j]]]
    if (length(levels) != ncol(x) + 1 || length(levels) > 100) {
      return(x)
    }
    coded <- factor(levels, levels)
    stats::contrasts(coded) <- fit$design$contrasts[[terms[j]]]
    indicators <- round(cbind(1, x) %*% solve(cbind(1, stats::contrasts(coded))))
    colnames(indicators) <- paste0(terms[j], "=", levels)
    indicators[, if (length(levels) == 2) 2 else TRUE, drop = FALSE]
  })
  measured(do.call(cbind, parts))
}

# A matrix's columns, each name after one character as the core expects.
measured <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(j) unname(x[, j]))
  new_source(stats::setNames(columns, paste0(" ", colnames(x))))
}
