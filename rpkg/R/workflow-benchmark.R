#' Compare gamma with the strength of measured covariates
#'
#' Refits the propensity without each covariate in turn, and reports the factor by which that
#' changes people's odds of treatment, on rows that the models were not fitted on. This is the
#' `gamma` that you would have needed if the covariate had been hidden. It gives you a scale for
#' judging `gamma`. It is not a limit, since something hidden may be stronger than anything
#' measured.
#'
#' @param fit A fit from [causal_band()] with a fitted propensity.
#' @param covariates The names of the covariates to leave out one at a time, or a named list of sets
#'   to leave out together. By default each covariate is left out in turn. A factor counts as one
#'   covariate, and so do all the terms that are made from one variable.
#' @return A data frame with a row for each `covariate` or set. The factor differs from person to
#'   person, so the columns give its quantiles over the study: `q25`, `median`, `q75`, `q90`, `q95`
#'   and `max`.
#' @examples
#' fit <- causal_band(
#'   weight_change ~ age + sex + cigarettes + smoking_years, nhefs,
#'   treated = "quit", outcome_model = learner_linear(), propensity_model = learner_linear(),
#'   score = "mean", seed = 1
#' )
#' benchmark_gamma(fit, list("age", smoking = c("cigarettes", "smoking_years")))
#' @export
benchmark_gamma <- function(fit, covariates = NULL) {
  if (inherits(fit, "causalband_models")) {
    input_error(
      "benchmark_gamma() refits the propensity without each covariate, and from_models() refits ",
      "nothing. Pass the same kind of propensity model to causal_band()."
    )
  }
  require_fit(fit)
  new_result(with_sets(fit, "benchmark_gamma", covariates %||% fit$design$variables))
}

# Runs an operation that refits the propensity without each set of covariates, if there are any.
with_sets <- function(fit, operation, covariates, arguments = list()) {
  sets <- name_sets(fit, covariates)
  dropped <- lapply(sets, function(set) uses_variables(fit$design, fit$x, set))
  if (!is.null(covariates)) {
    arguments$sets <- paste(names(sets))
    arguments$whole <- vapply(dropped, all, logical(1))
  }
  tables <- if (operation == "report") list(covariates = measure_fit(fit))
  java_call(operation, java_handle(fit), arguments, tables, new_host(fit, dropped = dropped))
}

name_sets <- function(fit, covariates) {
  sets <- as.list(covariates)
  labels <- vapply(sets, paste, character(1), collapse = " + ")
  names(sets) <- fill_names(sets, labels)
  for (i in seq_along(sets)) {
    name <- names(sets)[i]
    if (length(sets[[i]]) == 0 || !all(sets[[i]] %in% fit$design$variables)) {
      input_error(
        "The set '", name, "' is ", quoted(sets[[i]]), ", but it must name some of ",
        quoted(fit$design$variables), "."
      )
    }
    # Models are kept by name, so a name cannot change its meaning.
    if (!setequal(fit$state$benchmarked[[name]] %||% sets[[i]], sets[[i]])) {
      input_error("The set '", name, "' was benchmarked with other covariates. Rename it.")
    }
    fit$state$benchmarked <- c(fit$state$benchmarked, sets[i])
  }
  sets
}
