# What a balance and a report are told of a user's fitted models.

all_models <- function(fit) {
  without_nulls(c(unlist(fit$arms, FALSE), list(fit$forest, fit$propensity_model)))
}

# A function does not say.
model_variables <- function(object) {
  if (inherits(object, "grf")) {
    colnames(object$X.orig)
  } else if (inherits(object, "ranger")) {
    object$forest$independent.variable.names
  } else if (inherits(object, "bartMachine")) {
    names(object$X)
  } else if (inherits(object, "gbm") && is.null(object$Terms)) {
    object$var.names
  } else if (!is.function(object)) {
    all.vars(stats::delete.response(object[["Terms"]] %||% stats::terms(object)))
  }
}

covariate_table <- function(fit) {
  data <- as.data.frame(fit$data)
  if (is.null(colnames(fit$data))) names(data) <- paste0("x", seq_along(data))
  data
}

# The columns that the models are known to use. A matrix holds nothing else.
used_covariates <- function(fit) {
  names <- names(covariate_table(fit))
  if (!is.matrix(fit$data)) {
    used <- lapply(all_models(fit), function(model) model_variables(model$object))
    names <- intersect(names, unlist(used))
  }
  setdiff(names, c(fit$treatment, fit$named$y, fit$named$treated))
}

# The columns whose means can be compared. Where no model names any, all that have no other role.
measure_covariates <- function(fit, names = NULL) {
  data <- covariate_table(fit)
  if (is.null(names)) {
    names <- used_covariates(fit)
    if (length(names) == 0) names <- setdiff(names(data), c(fit$treatment, unlist(fit$named)))
  }
  parts <- lapply(names, function(name) comparable(name, unlabelled(data[[name]])))
  x <- do.call(cbind, parts)
  if (is.null(x)) new_source(list(), data) else measured(x)
}

# A number as it is, and a category as its levels. Free text has too many to compare.
comparable <- function(name, values) {
  if (is.numeric(values) || is.logical(values)) {
    x <- matrix(as.double(values), NROW(values))
    colnames(x) <- paste0(name, if (ncol(x) > 1) seq_len(ncol(x)))
    return(x)
  }
  levels <- if (is.factor(values) || is.character(values)) levels(factor(values))
  if (length(levels) == 2) levels <- levels[2]
  if (length(levels) %in% 1:100) {
    x <- outer(as.character(values), levels, `==`) + 0
    structure(x, dimnames = list(NULL, paste0(name, "=", levels)))
  }
}

describe_models <- function(fit) {
  sentence <- function(role, models) {
    kinds <- vapply(without_nulls(models), function(model) class(model$object)[1], character(1))
    if (length(kinds) > 0) {
      paste0(role, " model, fitted beforehand: ", paste(unique(kinds), collapse = " and "), ".")
    }
  }
  c(
    sentence("Outcome", c(unlist(fit$arms, FALSE), list(fit$forest))),
    sentence("Propensity", list(fit$propensity_model)),
    describe_outcome(fit)
  )
}
