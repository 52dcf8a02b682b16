#' @rdname learner
#' @export
learner_linear <- function(...) {
  built_in_learner("linear", list(...), missing_ok = TRUE)
}

predict_linear <- function(model, x, goal, options) {
  x <- filled(x, model$filling)
  coefficients <- as.matrix(model$coefficients)
  link <- cbind(1, x[, model$columns, drop = FALSE]) %*% coefficients
  if (goal$target == "probability") model$family$linkinv(link) else link
}

fit_linear <- function(x, y, goal, options) {
  filling <- learn_filling(x)
  x <- filled(x, filling)
  # A fold can lack a rare level, and rq() refuses the constant column that this leaves.
  decomposition <- qr(cbind(1, x))
  columns <- sort(decomposition$pivot[seq_len(decomposition$rank)])[-1] - 1
  data <- data.frame(.outcome = y, x[, columns, drop = FALSE])
  arguments <- list(formula = stats::as.formula(".outcome ~ .", baseenv()), data = data)
  model <- switch(goal$target,
    mean = invoke(stats::lm, arguments, options),
    probability = invoke(stats::glm, arguments, options, list(family = stats::binomial())),
    quantiles = {
      need_package("quantreg", "learner_linear() with score 'quantile'")
      defaults <- list(method = if (nrow(x) > 5000) "fn" else "br")
      arguments$tau <- goal$quantiles
      muffle("nonunique", invoke(quantreg::rq, arguments, options, defaults))
    }
  )
  model$columns <- columns
  model$filling <- filling
  model
}
