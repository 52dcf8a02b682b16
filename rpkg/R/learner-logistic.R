#' @rdname learner
#' @param squares Whether the model also has the square of each covariate with more than two values.
#' @export
learner_logistic <- function(squares = FALSE) {
  name <- if (isTRUE(squares)) "ridge logistic with squares" else "ridge logistic"
  built_in_learner("logistic", list(squares = isTRUE(squares)), name, missing_ok = TRUE)
}

# The core has the settings, so that Python's default is the same model.
fit_logistic <- function(x, y, goal, options) {
  if (goal$target != "probability") {
    stop("learner_logistic() predicts only probabilities. Use learner_linear().", call. = FALSE)
  }
  recipe <- java_call("logistic_recipe")$notes
  centre <- colMeans(x, na.rm = TRUE)
  spread <- sqrt(rowMeans((t(x) - centre)^2, na.rm = TRUE))
  varied <- function(j) length(unique(x[!is.na(x[, j]), j])) > 2
  model <- list(
    centre = centre, spread = replace(spread, spread == 0, 1), limit = as.numeric(recipe$limit),
    squared = if (options$squares) Filter(varied, seq_len(ncol(x))),
    incomplete = which(colSums(is.na(x)) > 0)
  )
  columns <- logistic_columns(model, x)
  penalty <- c(0, rep(as.numeric(recipe$penalty) * (ncol(columns) - 1), ncol(columns) - 1))
  loss <- function(b) {
    sum(penalty * b^2) / 2 - sum(stats::plogis((2 * y - 1) * (columns %*% b), log.p = TRUE))
  }
  slope <- function(b) penalty * b + drop(crossprod(columns, stats::plogis(columns %*% b) - y))
  model$coefficients <- stats::optim(numeric(ncol(columns)), loss, slope, method = "L-BFGS-B")$par
  model
}

predict_logistic <- function(model, x, goal, options) {
  stats::plogis(logistic_columns(model, x) %*% model$coefficients)
}

logistic_columns <- function(model, x) {
  scores <- t((t(x) - model$centre) / model$spread)
  scores[] <- pmin(pmax(replace(scores, is.na(scores), 0), -model$limit), model$limit)
  squares <- scores[, model$squared, drop = FALSE]^2 / sqrt(2)
  cbind(1, scores, squares, is.na(x[, model$incomplete, drop = FALSE]))
}
